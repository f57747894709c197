package dev.starq.spark;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.storage.StorageLevel;
import org.jspecify.annotations.Nullable;

/** Brings the results of a stage to the driver in jobs that each stay below {@code spark.driver.maxResultSize}. */
final class Results {

    /** What Spark sends along with the result of a task. */
    private static final long TASK_BYTES = 16 << 10;

    /** A part of a result is held in one array. */
    private static final long MAX_JOB_BYTES = 1 << 30;

    /** The length of a result, and the result itself if it is small. */
    private record Notice<R extends Serializable>(
            long bytes, @Nullable Parcel<R> parcel) implements Serializable {}

    private Results() {}

    /** Each of the first {@code count} partitions holds one result. Large ones wait on the executors, and come in batches or in parts. */
    static <R extends Serializable> void collect(JavaRDD<Parcel<R>> all, int count, Consumer<R> results) {
        long most = all.context().getConf().getSizeAsBytes("spark.driver.maxResultSize", "1g");
        long limit = most == 0 ? MAX_JOB_BYTES : Math.min(MAX_JOB_BYTES, most / 2);
        all.persist(StorageLevel.DISK_ONLY());
        try {
            for (int first = 0, tasks; first < count; first += tasks) {
                tasks = Math.clamp(limit / TASK_BYTES, 1, count - first);
                collect(all, IntStream.range(first, first + tasks).toArray(), limit, results);
            }
        } finally {
            all.unpersist(false);
        }
    }

    private static <R extends Serializable> void collect(
            JavaRDD<Parcel<R>> all, int[] partitions, long limit, Consumer<R> results) {
        long share = limit / 2 / partitions.length, waiting = 0;
        List<Parcel<Notice<R>>>[] notices = all.map(
                        parcel -> new Parcel<>(new Notice<>(parcel.bytes(), parcel.bytes() <= share ? parcel : null)))
                .collectPartitions(partitions);
        List<Integer> batch = new ArrayList<>();
        for (int i = 0; i < partitions.length; i++) {
            Notice<R> notice = notices[i].getFirst().open();
            if (notice.parcel != null) {
                results.accept(notice.parcel.open());
            } else if (notice.bytes > limit) {
                results.accept(
                        inParts(all, partitions[i], notice.bytes, (int) limit).open());
            } else {
                if (waiting + notice.bytes > limit) {
                    fetch(all, batch, results);
                    waiting = 0;
                }
                batch.add(partitions[i]);
                waiting += notice.bytes;
            }
        }
        fetch(all, batch, results);
    }

    /** Empties the batch. */
    private static <R extends Serializable> void fetch(
            JavaRDD<Parcel<R>> all, List<Integer> batch, Consumer<R> results) {
        for (List<Parcel<R>> one :
                all.collectPartitions(batch.stream().mapToInt(Integer::intValue).toArray())) {
            results.accept(one.getFirst().open());
        }
        batch.clear();
    }

    private static <R extends Serializable> Parcel<R> inParts(
            JavaRDD<Parcel<R>> all, int partition, long bytes, int length) {
        return Parcel.joining(LongStream.iterate(0, from -> from < bytes, from -> from + length)
                .mapToObj(from -> all.map(parcel -> parcel.part(from, length))
                        .collectPartitions(new int[] {partition})[0]
                        .getFirst())
                .toList());
    }
}
