package dev.starq.command.cluster;

import dev.starq.formats.RawFormat;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;

/** The format of an output that tasks can write in parts. */
public final class ClusterFormat {
    final RawFormat raw;

    /** Takes the format from a file's name. An {@link IllegalArgumentException} is wrong usage. */
    public ClusterFormat(String name, String fullPath) {
        raw = RawFormat.of(name)
                .orElseThrow(() -> new IllegalArgumentException(
                        "on Spark the output must be a .npy, .hdr (ENVI), .tif or .nc file, but is " + fullPath));
    }

    /** Returns the name of the file with the numbers, and then that of its header if it has one. */
    public List<String> names() {
        return raw.names();
    }

    /** Returns the files of an earlier output that must go with it. */
    public List<String> stale(ClusterFolder folder) throws IOException {
        return raw.stale(folder);
    }

    /** Returns all files that writing would create, replace or remove. */
    public List<String> touched(ClusterFolder folder) throws IOException {
        return Stream.concat(names().stream(), stale(folder).stream()).toList();
    }
}
