package dev.starq.spark;

import dev.starq.ElementType;
import dev.starq.Mode;
import dev.starq.PartitionedTensor;
import dev.starq.io.internal.block.Fold;
import dev.starq.io.internal.block.Recycler;
import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaPairRDD;
import scala.Tuple2;

/** Drives the stages on executors. Each pass reads its blocks anew, and only merged results reach the driver. */
record SparkTensor(Driver driver, Tubes tubes) implements PartitionedTensor {

    private record Reduction<R extends Serializable>(Tubes tubes, Task<R> task, Merge<R> merge)
            implements Serializable {
        R run(int index, Recycler scratch) {
            Fold<R> fold = Fold.ofBlocks(tubes.tiling().count(), merge);
            tubes.run(index).forEachOrdered(block -> fold.add(task.run(tubes.load(block, scratch))));
            return fold.result();
        }
    }

    @Override
    public ElementType type() {
        return tubes.type();
    }

    @Override
    public int size(Mode mode) {
        return mode == Mode.THREE ? tubes.slices() : tubes.tiling().size(mode);
    }

    @Override
    public <R extends Serializable> R reduce(String stage, Task<R> task, Merge<R> merge) {
        Executor executor = driver.executor();
        Parcel<Merge<R>> joining = new Parcel<>(merge);
        return driver.sharing(
                new Reduction<>(tubes, task, merge),
                work -> driver.run(stage, () -> {
                    JavaPairRDD<Integer, Parcel<R>> results = driver.numbers(tubes.runs())
                            .mapToPair(run -> new Tuple2<>(
                                    run, new Parcel<>(work.value().shared().run(run, executor.begin()))));
                    for (int count = tubes.runs(); count > 1; ) {
                        count = Math.ceilDiv(count, Fold.FAN_IN);
                        results = results.repartitionAndSortWithinPartitions(new Ranges(count, Fold.FAN_IN))
                                .mapPartitionsToPair(run ->
                                        List.of(fold(run, joining.open())).iterator());
                    }
                    return results.values().first().open();
                }));
    }

    /** One level of the tree that {@link Fold} lays down. */
    private static <R extends Serializable> Tuple2<Integer, Parcel<R>> fold(
            Iterator<Tuple2<Integer, Parcel<R>>> run, Merge<R> merge) {
        Fold<R> fold = Fold.ofRuns(merge);
        run.forEachRemaining(result -> fold.add(result._2().open()));
        return new Tuple2<>(TaskContext.getPartitionId(), new Parcel<>(fold.result()));
    }

    @Override
    public <R extends Serializable> Slices<R> regroup(
            String stage, ElementType type, int slices, Mapping<R> mapping, Merge<R> merge) {
        return new ShuffledSlices<>(driver, stage, new Regrouping<>(tubes, type.isComplex(), slices, mapping), merge);
    }
}
