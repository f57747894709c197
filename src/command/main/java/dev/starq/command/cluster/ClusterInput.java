package dev.starq.command.cluster;

import dev.starq.formats.InputFile;
import dev.starq.formats.file.BadFileException;
import dev.starq.formats.storage.RawInput;
import dev.starq.io.Compression;
import java.io.IOException;
import java.util.List;

/** A .npy or ENVI array whose blocks each task reads for itself. */
public final class ClusterInput {
    final RawInput raw;
    final ClusterFolder folder;

    private ClusterInput(RawInput raw, ClusterFolder folder) {
        this.raw = raw;
        this.folder = folder;
    }

    /** Reads the header of a file in a folder. Messages call the file by its full path. */
    public static ClusterInput open(ClusterFolder folder, String name, String fullPath, Compression how)
            throws IOException {
        try {
            RawInput raw = InputFile.findRaw(folder, name)
                    .orElseThrow(
                            () -> new BadFileException(
                                    "on Spark the input must be a .npy or ENVI file of plain numbers, without zipping, frame offsets or a nodata value for each band; starq convert makes one"));
            if (how.variable().isPresent()) {
                throw new BadFileException(
                        "it has no array named '" + how.variable().get() + "', but one without a name");
            }
            return new ClusterInput(raw, folder);
        } catch (BadFileException e) {
            throw BadFileException.naming(fullPath, e);
        }
    }

    /** Returns the names of the files that make the array. */
    public List<String> names() {
        return raw.names();
    }
}
