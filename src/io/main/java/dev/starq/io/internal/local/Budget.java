package dev.starq.io.internal.local;

/** The memory that a job may take for its data. */
public record Budget(long bytes) {

    /** The rest is for the JVM itself, for garbage on its heap, and for the cache of the files. */
    private static final double SHARE = 0.6;

    /** Returns a share of the memory that is available now, within the limit of a container. */
    public static Budget available() {
        return new Budget((long) (SHARE * (double) MachineMemory.available()));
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
