package dev.starq.io.local;

import dev.starq.io.internal.array.Limits;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The memory that a job may take for its data. */
record Budget(long bytes) {

    /** The rest is for the JVM itself, for garbage on its heap, and for the cache of the files. */
    private static final double SHARE = 0.6;

    private static final Pattern AVAILABLE = Pattern.compile("MemAvailable:\\s*(\\d+) kB");

    /** By what is available now, within the limit of a container. */
    static Budget available() {
        long bytes = Math.min(Limits.machineMemory(), unused());
        return new Budget((long) (SHARE * (double) bytes));
    }

    /** Linux counts in the cache that it would give up. Other systems do not tell. */
    private static long unused() {
        try {
            Matcher line = AVAILABLE.matcher(Files.readString(Path.of("/proc/meminfo")));
            return line.find() ? 1024 * Long.parseLong(line.group(1)) : Long.MAX_VALUE;
        } catch (IOException notLinux) {
            return Long.MAX_VALUE;
        }
    }

    void require(String what, double need, String alternative) {
        if (need > (double) bytes) {
            throw new IllegalArgumentException(what + " needs " + size(need, true) + " of memory, but the limit is "
                    + size((double) bytes, false) + "; raise the limit" + alternative);
        }
    }

    private static String size(double bytes, boolean up) {
        double unit = bytes < 1 << 10 ? 1 : bytes < 1 << 20 ? 1 << 10 : 1 << 20;
        long count = (long) (up ? Math.ceil(bytes / unit) : bytes / unit);
        return count + (unit == 1 ? " bytes" : unit == 1 << 10 ? " KiB" : " MiB");
    }
}
