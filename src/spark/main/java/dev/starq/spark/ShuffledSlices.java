package dev.starq.spark;

import dev.starq.Block;
import dev.starq.PartitionedTensor;
import java.io.Serializable;
import java.lang.foreign.SegmentAllocator;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.broadcast.Broadcast;
import scala.Tuple2;

/** Transformed slices that lie in Spark's shuffle files. Every pass reads those, and Spark remakes any that are lost. */
final class ShuffledSlices<S extends Serializable> implements PartitionedTensor.Slices<S> {

    private final Driver driver;
    private final Regrouping<S> regrouping;
    private final Broadcast<Parcel<Regrouping<S>>> shared;
    private final JavaPairRDD<Integer, Parcel<Serializable>> pieces;
    private final S result;

    ShuffledSlices(Driver driver, String stage, Regrouping<S> regrouping, PartitionedTensor.Merge<S> merge) {
        this.driver = driver;
        this.regrouping = regrouping;
        shared = driver.spark().broadcast(new Parcel<>(regrouping));
        pieces = cut(driver.numbers(regrouping.tubes().runs()), shared, driver.executor())
                .partitionBy(new Ranges(regrouping.groups() + 1, 1));
        List<Tuple2<Integer, Parcel<Serializable>>> results =
                driver.run(stage, () -> pieces.collectPartitions(new int[] {regrouping.groups()})[0]);
        result = regrouping
                .tubes()
                .mergeBlocks(
                        results.stream()
                                .sorted(Comparator.comparing(Tuple2::_1))
                                .map(each -> resultIn(each._2())),
                        merge);
    }

    private static <S extends Serializable> JavaPairRDD<Integer, Parcel<Serializable>> cut(
            JavaRDD<Integer> runs, Broadcast<Parcel<Regrouping<S>>> shared, Executor executor) {
        return runs.flatMapToPair(run -> {
            Regrouping<S> work = shared.value().shared();
            Supplier<SegmentAllocator> scratch = executor.begin();
            return work.tubes()
                    .run(run)
                    .flatMap(block -> work.cut(block, scratch.get()))
                    .iterator();
        });
    }

    @SuppressWarnings("unchecked") // The keys beyond those of the slices carry nothing else.
    private S resultIn(Parcel<Serializable> parcel) {
        return (S) parcel.open();
    }

    @Override
    public S result() {
        return result;
    }

    @Override
    public <R extends Serializable> void forEach(
            String stage, int count, PartitionedTensor.Task<R> task, Consumer<R> results) {
        JavaRDD<Parcel<R>> all = join(pieces, shared, driver.executor(), count, new Parcel<>(task));
        int groups = Math.ceilDiv(count, regrouping.group());
        driver.run(stage, () -> {
            Results.collect(all, groups, results);
            return groups;
        });
    }

    private static <S extends Serializable, R extends Serializable> JavaRDD<Parcel<R>> join(
            JavaPairRDD<Integer, Parcel<Serializable>> pieces,
            Broadcast<Parcel<Regrouping<S>>> shared,
            Executor executor,
            int end,
            Parcel<PartitionedTensor.Task<R>> task) {
        return pieces.mapPartitionsWithIndex(
                (index, own) -> {
                    Block block = shared.value()
                            .shared()
                            .join(index, end, own, executor.begin().get());
                    return List.of(new Parcel<>(task.open().run(block))).iterator();
                },
                false);
    }

    @Override
    public void close() {
        pieces.rdd().cleanShuffleDependencies(false);
        shared.unpersist(false);
    }
}
