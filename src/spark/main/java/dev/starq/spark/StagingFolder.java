package dev.starq.spark;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
import org.apache.hadoop.fs.CommonPathCapabilities;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/** A hidden folder beside the outputs, in which they are made whole before they take their names. */
final class StagingFolder implements Closeable {

    private final HadoopFolder outputs;
    private final HadoopFolder folder;

    /** Set if an earlier output could not be put back, and so lies only here. */
    private boolean keep;

    /** Refuses what cannot or must not be written, before the work that fills it. */
    StagingFolder(HadoopFolder outputs, List<String> names, List<Path> inputs) throws IOException {
        this.outputs = outputs;
        FileSystem system = outputs.system();
        if (!system.exists(outputs.path())) {
            throw new IOException("cannot write into " + outputs.path() + ": the folder does not exist");
        }
        for (String name : names) {
            Path output = outputs.resolve(name);
            for (Path input : inputs) {
                if (system.exists(output) && outputs.identity(output).equals(outputs.identity(input))) {
                    throw new IOException(output + " is the input, which is never overwritten");
                }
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
        if (!concatenated(parts, name)) {
            folder.write(name, out -> {
                for (String part : parts) {
                    try (InputStream in = folder.open(part)) {
                        in.transferTo(out);
                    }
                }
            });
        }
    }

    private boolean concatenated(List<String> parts, String name) throws IOException {
        FileSystem system = folder.system();
        // The local file system only pretends to: it copies, and slowly.
        if ("file".equals(folder.path().toUri().getScheme())
                || !system.hasPathCapability(folder.path(), CommonPathCapabilities.FS_CONCAT)) {
            return false;
        }
        system.create(folder.resolve(name)).close();
        try {
            system.concat(
                    folder.resolve(name), parts.stream().map(folder::resolve).toArray(Path[]::new));
            return true;
        } catch (IOException | UnsupportedOperationException | IllegalArgumentException forbiddenHere) {
            // As in an encryption zone of HDFS.
            return false;
        }
    }

    /**
     * Gives finished files their names among the outputs, all or none.
     *
     * @param names from each staged name to the final one
     * @param outdated outputs to remove
     */
    void publish(Map<String, String> names, List<String> outdated) throws IOException {
        FileSystem system = folder.system();
        List<String> stale = new ArrayList<>(outdated);
        for (String name :
                Stream.concat(names.values().stream(), outdated.stream()).toList()) {
            // Hadoop would check the new local file against the checksums of the old one.
            if (outputs.isFile("." + name + ".crc")) {
                stale.add("." + name + ".crc");
            }
        }
        Map<Path, Path> aside = new LinkedHashMap<>(), fresh = new LinkedHashMap<>();
        for (Map.Entry<String, String> name : names.entrySet()) {
            fresh.put(folder.resolve(name.getKey()), outputs.resolve(name.getValue()));
            if (outputs.isFile(name.getValue())) {
                system.setPermission(
                        folder.resolve(name.getKey()),
                        system.getFileStatus(outputs.resolve(name.getValue())).getPermission());
            }
        }
        for (String name :
                Stream.concat(names.values().stream(), stale.stream()).toList()) {
            if (outputs.isFile(name)) {
                aside.put(outputs.resolve(name), folder.resolve("old-" + name));
            }
        }
        // Most file systems refuse to rename over a file, so the old ones step aside until the new ones stand.
        if (names.size() + stale.size() > 1 || !renamed(fresh)) {
            aside.putAll(fresh);
            if (!renamed(aside)) {
                throw new IOException(
                        "cannot write " + fresh.values().iterator().next() + ": the file system refused to rename it"
                                + (keep ? "; what stood there is now in " + folder.path() : ""));
            }
        }
    }

    /** Undoes the earlier moves if one fails. */
    private boolean renamed(Map<Path, Path> moves) {
        List<Map.Entry<Path, Path>> done = new ArrayList<>();
        for (Map.Entry<Path, Path> move : moves.entrySet()) {
            if (!renamed(move.getKey(), move.getValue())) {
                done.reversed().forEach(earlier -> keep |= !renamed(earlier.getValue(), earlier.getKey()));
                return false;
            }
            done.add(move);
        }
        return true;
    }

    /** Some file systems refuse by returning false, and others, such as S3A, by throwing. */
    private boolean renamed(Path from, Path to) {
        try {
            return folder.system().rename(from, to);
        } catch (IOException refused) {
            return false;
        }
    }

    @Override
    public void close() throws IOException {
        folder.system().cancelDeleteOnExit(folder.path());
        if (!keep) {
            folder.system().delete(folder.path(), true);
        }
    }
}
