package dev.starq.spark;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.UUID;
import org.apache.hadoop.fs.CommonPathCapabilities;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/** A hidden folder beside the outputs, in which they are made whole before they take their names. */
final class Staging implements Closeable {

    private final HadoopFolder outputs;
    private final HadoopFolder folder;

    /** Refuses what cannot or must not be written, before the work that fills it. */
    Staging(HadoopFolder outputs, List<String> names, List<Path> inputs) throws IOException {
        this.outputs = outputs;
        FileSystem system = outputs.system();
        if (!system.exists(outputs.path())) {
            throw new IOException("cannot write into " + outputs.path() + ": the folder does not exist");
        }
        for (String name : names) {
            Path output = outputs.resolve(name);
            if (inputs.contains(output)) {
                throw new IOException(output + " is the input, which is never overwritten");
            }
            if (system.exists(output) && !outputs.isFile(name)) {
                throw new IOException("cannot write " + output + ": it is not a regular file");
            }
        }
        folder = outputs.inner(".starq-" + UUID.randomUUID());
        if (!system.mkdirs(folder.path())) {
            throw new IOException("cannot write into " + outputs.path());
        }
        system.deleteOnExit(folder.path());
    }

    HadoopFolder folder() {
        return folder;
    }

    /** Makes one file of several. Where the file system can, as HDFS does, no byte passes through the driver. */
    void concatenate(List<String> parts, String name) throws IOException {
        FileSystem system = folder.system();
        // The local file system only pretends to: it copies, and more slowly than this method.
        boolean local = "file".equals(folder.path().toUri().getScheme());
        if (!local && system.hasPathCapability(folder.path(), CommonPathCapabilities.FS_CONCAT)) {
            system.create(folder.resolve(name)).close();
            system.concat(
                    folder.resolve(name), parts.stream().map(folder::resolve).toArray(Path[]::new));
            return;
        }
        folder.write(name, out -> {
            for (String part : parts) {
                try (InputStream in = folder.open(part)) {
                    in.transferTo(out);
                }
            }
        });
    }

    /** Gives a finished file its name among the outputs. */
    void publish(String staged, String name) throws IOException {
        FileSystem system = folder.system();
        Path from = folder.resolve(staged), to = outputs.resolve(name), old = folder.resolve(staged + ".old");
        // Most file systems refuse to rename over a file, so the old one steps aside until the new one stands.
        if (!system.rename(from, to) && !(system.rename(to, old) && system.rename(from, to))) {
            if (system.exists(old)) {
                system.rename(old, to);
            }
            throw new IOException("cannot write " + to + ": the file system refused to rename it");
        }
    }

    @Override
    public void close() throws IOException {
        folder.system().delete(folder.path(), true);
        folder.system().cancelDeleteOnExit(folder.path());
    }
}
