package dev.starq.spark;

import dev.starq.ElementType;
import dev.starq.Mode;
import dev.starq.command.cluster.ClusterTensor;
import dev.starq.command.cluster.Tubes;
import java.io.Serializable;
import java.lang.foreign.SegmentAllocator;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaPairRDD;
import scala.Tuple2;

/** Drives the stages on executors. Each pass reads its blocks anew, and only merged results reach the driver. */
record SparkTensor(Driver driver, Tubes tubes) implements ClusterTensor {

    private record Reduction<R extends Serializable>(Tubes tubes, Task<R> task, Merge<R> merge)
            implements Serializable {
        R run(int index, Supplier<SegmentAllocator> scratch) {
            return tubes.mergeBlocks(tubes.run(index).map(block -> task.run(tubes.load(block, scratch.get()))), merge);
        }
    }

    private record Gathering<R extends Serializable>(Tubes tubes, List<Integer> blocks, int perTask, Task<R> task)
            implements Serializable {
        ArrayList<R> run(int index, Supplier<SegmentAllocator> scratch) {
            return blocks.stream()
                    .skip((long) index * perTask)
                    .limit(perTask)
                    .map(block -> task.run(tubes.load(block, scratch.get())))
                    .collect(Collectors.toCollection(ArrayList::new));
        }
    }

    @Override
    public ElementType type() {
        return tubes.type();
    }

    @Override
    public int size(Mode mode) {
        return tubes.size(mode);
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
                        count = Math.ceilDiv(count, Tubes.FAN_IN);
                        results = results.repartitionAndSortWithinPartitions(new Ranges(count, Tubes.FAN_IN))
                                .mapPartitionsToPair(run ->
                                        List.of(fold(run, joining.open())).iterator());
                    }
                    List<R> merged = new ArrayList<>();
                    Results.collect(results.values(), 1, merged::add);
                    return merged.getFirst();
                }));
    }

    @Override
    public <R extends Serializable> void collect(String stage, int[] blocks, Task<R> task, Consumer<R> results) {
        Executor executor = driver.executor();
        int perTask = Math.ceilDiv(blocks.length, tubes.runs()), tasks = Math.ceilDiv(blocks.length, perTask);
        driver.sharing(
                new Gathering<>(tubes, Arrays.stream(blocks).boxed().toList(), perTask, task),
                work -> driver.run(stage, () -> {
                    Results.collect(
                            driver.numbers(tasks)
                                    .map(run ->
                                            new Parcel<>(work.value().shared().run(run, executor.begin()))),
                            tasks,
                            run -> run.forEach(results));
                    return true;
                }));
    }

    /** Merges one level of the tree in which the results of runs are joined. */
    private static <R extends Serializable> Tuple2<Integer, Parcel<R>> fold(
            Iterator<Tuple2<Integer, Parcel<R>>> run, Merge<R> merge) {
        Stream<R> results = StreamSupport.stream(Spliterators.spliteratorUnknownSize(run, Spliterator.ORDERED), false)
                .map(result -> result._2().open());
        return new Tuple2<>(TaskContext.getPartitionId(), new Parcel<>(Tubes.mergeRuns(results, merge)));
    }

    @Override
    public <R extends Serializable> Slices<R> regroup(
            String stage, ElementType type, int slices, Mapping<R> mapping, Merge<R> merge) {
        return new ShuffledSlices<>(driver, stage, new Regrouping<>(tubes, type.isComplex(), slices, mapping), merge);
    }
}
