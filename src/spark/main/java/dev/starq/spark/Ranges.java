package dev.starq.spark;

import org.apache.spark.Partitioner;

/** Puts {@code width} consecutive keys in each partition, and all further keys in the last. */
final class Ranges extends Partitioner {

    private static final long serialVersionUID = 1;

    private final int count;
    private final int width;

    Ranges(int count, int width) {
        this.count = count;
        this.width = width;
    }

    @Override
    public int numPartitions() {
        return count;
    }

    @Override
    public int getPartition(Object key) {
        return Math.min(count - 1, (Integer) key / width);
    }
}
