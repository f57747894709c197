package dev.starq.formats.file;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/** The checks that stand between a header's claim and an allocation. */
public final class Claims {
    /** Claims up to this size are cheap to try. */
    public static final long SMALL = 1 << 25;

    private Claims() {}

    /** Returns the machine's memory, or the container's limit. */
    public static long total() {
        if (ModuleLayer.boot().findModule("jdk.management").isPresent()) {
            return Management.total();
        }
        try (Stream<String> lines = Files.lines(Path.of("/proc/meminfo"))) {
            return 1024 * Long.parseLong(lines.findFirst().orElse("").replaceAll("\\D", ""));
        } catch (IOException | NumberFormatException notLinux) {
            // The default heap is a quarter of the memory.
            return 4 * Runtime.getRuntime().maxMemory();
        }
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

    /** Refuses an array of bytes that is too large for the heap. A decoder holds a few of them at once. */
    public static void requireHeapArray(String what, double bytes) throws BadFileException {
        requireHeap(what, bytes, Math.min(Runtime.getRuntime().maxMemory() / 6, Integer.MAX_VALUE - 1024));
    }

    private static void requireHeap(String what, double bytes, long limit) throws BadFileException {
        if (bytes > (double) limit) {
            throw new BadFileException(what + " needs " + (long) bytes + " bytes of Java heap; the limit is " + limit
                    + ", which -Xmx raises");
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
