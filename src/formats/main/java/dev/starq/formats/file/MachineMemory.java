package dev.starq.formats.file;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The memory of this machine or container, and the checks that stand between a header's claim and an allocation. */
public final class MachineMemory {
    /** Claims up to this size are cheap to try. */
    public static final long SMALL = 1 << 25;

    private MachineMemory() {}

    /** The machine's memory, or the container's limit. */
    public static long total() {
        if (ModuleLayer.boot().findModule("jdk.management").isPresent()) {
            return Management.total();
        }
        long kilobytes = number(Path.of("/proc/meminfo"), "MemTotal:");
        // The default heap is a quarter of the memory.
        return kilobytes > 0 ? 1024 * kilobytes : 4 * Runtime.getRuntime().maxMemory();
    }

    /** What is not in use now. Linux counts in the cache that it would give up; other systems do not tell. */
    public static long available() {
        long kilobytes = number(Path.of("/proc/meminfo"), "MemAvailable:");
        return Math.min(
                Math.min(total(), kilobytes < 0 ? Long.MAX_VALUE : 1024 * kilobytes), leftInGroups(Path.of("/")));
    }

    /** The least room that this process's control group, or one above it, has left: in version 2 or 1 of their files. */
    public static long leftInGroups(Path root) {
        long least = Long.MAX_VALUE;
        for (String line : text(root.resolve("proc/self/cgroup")).lines().toList()) {
            String[] parts = line.split(":", 3);
            boolean unified = parts.length == 3 && parts[1].isEmpty();
            if (!unified && !(parts.length == 3 && parts[1].contains("memory"))) {
                continue;
            }
            Path top = root.resolve(unified ? "sys/fs/cgroup" : "sys/fs/cgroup/memory");
            for (Path group = Path.of(top + parts[2]).normalize();
                    group != null && group.startsWith(top);
                    group = group.getParent()) {
                long limit = number(group.resolve(unified ? "memory.max" : "memory.limit_in_bytes"), "");
                if (limit > 0) {
                    long used = number(group.resolve(unified ? "memory.current" : "memory.usage_in_bytes"), "");
                    for (String cache : List.of("active_file", "inactive_file")) {
                        used -= Math.max(0, number(group.resolve("memory.stat"), (unified ? "" : "total_") + cache));
                    }
                    least = Math.min(least, Math.max(1, limit - Math.max(0, used)));
                }
            }
        }
        return least;
    }

    /** Refuses what is larger than the machine's or the container's memory. */
    public static void require(String what, double bytes) throws BadFileException {
        if (bytes > SMALL && bytes > (double) total()) {
            throw new BadFileException(
                    what + " needs " + (long) bytes + " bytes of memory; the limit is this machine's " + total());
        }
    }

    /** Refuses what would take more than half of the Java heap, or more than one array of doubles can hold. */
    public static void requireHeap(String what, double bytes) throws BadFileException {
        requireHeap(what, bytes, Math.min(Runtime.getRuntime().maxMemory() / 2, 8L * (Integer.MAX_VALUE - 8)));
    }

    /** The same for an array of bytes, of which a decoder holds a few at once. */
    public static void requireHeapArray(String what, double bytes) throws BadFileException {
        requireHeap(what, bytes, Math.min(Runtime.getRuntime().maxMemory() / 6, Integer.MAX_VALUE - 1024));
    }

    private static void requireHeap(String what, double bytes, long limit) throws BadFileException {
        if (bytes > (double) limit) {
            throw new BadFileException(what + " needs " + (long) bytes + " bytes of Java heap; the limit is " + limit
                    + ", which -Xmx raises");
        }
    }

    /** The number after a key at the start of a line; -1 if there is none. */
    private static long number(Path file, String key) {
        Matcher line = Pattern.compile("(?m)^" + key + "\\s*(\\d{1,18})\\b").matcher(text(file));
        return line.find() ? Long.parseLong(line.group(1)) : -1;
    }

    private static String text(Path file) {
        try {
            return Files.readString(file);
        } catch (IOException absent) {
            return "";
        }
    }

    /** A class of its own, so that nothing resolves the module where it is missing. */
    private static final class Management {
        static long total() {
            return java.lang.management.ManagementFactory.getOperatingSystemMXBean()
                            instanceof com.sun.management.OperatingSystemMXBean system
                    ? system.getTotalMemorySize()
                    : Runtime.getRuntime().maxMemory();
        }
    }
}
