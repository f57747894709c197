package dev.starq.io.internal.local;

import dev.starq.Block;
import dev.starq.ElementType;
import dev.starq.Execution;
import dev.starq.Mode;
import dev.starq.io.internal.block.BlockSource;
import dev.starq.io.internal.block.CollectingTensor;
import dev.starq.io.internal.block.Fold;
import java.io.IOException;
import java.io.Serializable;
import java.lang.foreign.SegmentAllocator;
import java.util.function.Consumer;

/** Drives the stages on this machine's threads. Each pass takes its blocks anew from the source. */
record LocalTensor(BlockSource source, ElementType type, int slices, MemoryPlan plan, Store store, Execution execution)
        implements CollectingTensor {

    /** Work on a block that may touch a file. */
    interface Action {
        void accept(Block block) throws IOException;
    }

    @Override
    public int size(Mode mode) {
        return mode == Mode.THREE ? slices : plan.tiling().size(mode);
    }

    void forEach(String stage, Action action) {
        overTubes(
                stage,
                (index, scratch) -> {
                    action.accept(load(index, scratch));
                    return true;
                },
                Boolean::logicalAnd);
    }

    @Override
    public <R extends Serializable> R reduce(String stage, Task<R> task, Merge<R> merge) {
        return overTubes(stage, (index, scratch) -> task.run(load(index, scratch)), merge);
    }

    @Override
    public <R extends Serializable> void collect(String stage, int[] blocks, Task<R> task, Consumer<R> results) {
        new Pass(stage, plan.tubeThreads(), execution)
                .run(blocks.length, (index, scratch) -> task.run(load(blocks[index], scratch)), results);
    }

    @Override
    public <R extends Serializable> Slices<R> regroup(
            String stage, ElementType newType, int count, Mapping<R> mapping, Merge<R> merge) {
        Regrouped<R> regrouped = new Regrouped<>(this, newType, count);
        try {
            regrouped.finish(overTubes(
                    stage,
                    (index, scratch) -> {
                        Block block = load(index, scratch), out = plan.tiling().block(index, newType, count, scratch);
                        R result = mapping.run(block, out.tensor());
                        regrouped.put(index, out);
                        return result;
                    },
                    merge));
            return regrouped;
        } catch (RuntimeException | Error e) {
            regrouped.close();
            throw e;
        }
    }

    private Block load(int index, SegmentAllocator scratch) throws IOException {
        Block block = plan.tiling().block(index, type, slices, scratch);
        source.fill(block);
        return block;
    }

    private <R extends Serializable> R overTubes(String stage, Pass.Task<R> task, Merge<R> merge) {
        int count = plan.tiling().count();
        Fold<R> fold = Fold.ofBlocks(count, merge);
        new Pass(stage, plan.tubeThreads(), execution).run(count, task, fold::add);
        return fold.result();
    }
}
