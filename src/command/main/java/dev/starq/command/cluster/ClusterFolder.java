package dev.starq.command.cluster;

import dev.starq.formats.file.ByteAccess;
import dev.starq.formats.file.Folder;
import dev.starq.io.internal.output.AtomicFile;
import java.io.IOException;
import java.io.Serializable;

/** A folder in a file system that the driver and all tasks can reach. */
public interface ClusterFolder extends Folder, Serializable {
    /** Reads or writes all bytes of a range at a position of a file. */
    interface Bytes extends ByteAccess {}

    /** Work on an open file. */
    interface Reading {
        void run(Bytes file) throws IOException;
    }

    /** Writes the bytes of a file. It must not close the stream. */
    interface Content extends AtomicFile.Content {}

    /** Opens a file for the length of some work. */
    void read(String name, Reading work) throws IOException;
}
