package dev.starq.io.internal.array;

import com.sun.management.OperatingSystemMXBean;
import dev.starq.io.FormatException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.lang.management.ManagementFactory;

/** Checks that stand between what a header claims and an allocation of that size. */
public final class Limits {

    /** Opens a stream anew. */
    public interface Source {
        InputStream open() throws IOException;
    }

    /** Claims up to this size are cheap to try. */
    private static final long SMALL = 1 << 25;

    /** Numbers seldom compress by more. */
    private static final int PLAUSIBLE_RATIO = 8;

    private static final int DEFLATE_LIMIT = 1032;

    private Limits() {}

    /** The machine's memory, or the container's limit. */
    public static long machineMemory() {
        return ManagementFactory.getOperatingSystemMXBean() instanceof OperatingSystemMXBean system
                ? system.getTotalMemorySize()
                : Runtime.getRuntime().maxMemory();
    }

    /** Refuses what is larger than the machine's or the container's memory. */
    public static void requireMemory(String what, double bytes) throws FormatException {
        if (bytes > SMALL && bytes > (double) machineMemory()) {
            throw new FormatException(what + " needs " + (long) bytes + " bytes of memory; the limit is this machine's "
                    + machineMemory());
        }
    }

    /** Refuses what would take more than half of the Java heap, or more than one array can hold. */
    public static void requireHeap(String what, double bytes) throws FormatException {
        long limit = Math.min(Runtime.getRuntime().maxMemory() / 2, 8L * (Integer.MAX_VALUE - 8));
        if (bytes > limit) {
            throw new FormatException(what + " needs " + (long) bytes + " bytes of Java heap; the limit is " + limit
                    + ", which -Xmx raises");
        }
    }

    /** Refuses deflated data that is shorter than claimed. A suspect claim is tested by inflating it into nothing. */
    public static void requireInflatedBytes(Raster raster, long deflatedBytes, Source data, String holder)
            throws IOException {
        if (raster.bytes() / DEFLATE_LIMIT > deflatedBytes) {
            throw new FormatException(holder + " is too short: " + raster.shape() + " " + raster.type() + " needs "
                    + raster.bytes() + " bytes of data, more than " + deflatedBytes + " compressed bytes can hold");
        }
        if (raster.bytes() > SMALL && raster.bytes() / PLAUSIBLE_RATIO > deflatedBytes) {
            try (InputStream in = data.open()) {
                raster.requireBytes(in.transferTo(OutputStream.nullOutputStream()), holder);
            }
        }
    }
}
