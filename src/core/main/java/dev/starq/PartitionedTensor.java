package dev.starq;

import java.io.Serializable;
import java.util.function.Consumer;

/**
 * A tensor that is never in memory as a whole, but runs tasks on its parts. Implement it to drive {@link
 * Transform#fitted(PartitionedTensor, int)} and {@link StarAlgebra#stage} from a storage or a cluster of your own;
 * {@code starq-io} and {@code starq-spark} do so for files.
 *
 * <p>A task uses one thread and has no side effect, so tasks may run at once, run twice, or be serialised for another
 * JVM with the same release of starq. An exception from a task must reach the caller. The library makes one call at a
 * time. If blocks and merges are the same from run to run, so are the bits of the results.
 */
public interface PartitionedTensor {

    /**
     * Work on one block.
     *
     * @param <R> its result, which refers to no memory of the block
     */
    @FunctionalInterface
    interface Task<R extends Serializable> extends Serializable {
        /** {@return the result for a block} */
        R run(Block block);
    }

    /**
     * Work on one block of tubes that makes new tubes from them.
     *
     * @param <R> its result, which refers to no memory of the block
     */
    @FunctionalInterface
    interface Mapping<R extends Serializable> extends Serializable {
        /**
         * {@return the result for a block}
         *
         * @param out to be overwritten; it has the rows and columns of the block
         */
        R run(Block block, Tensor out);
    }

    /**
     * Joins the results of two runs of blocks.
     *
     * @param <R> the results
     */
    @FunctionalInterface
    interface Merge<R extends Serializable> extends Serializable {
        /** {@return the result for both} It may be {@code first}, changed. */
        R join(R first, R second);
    }

    /**
     * The tubes that a {@link Mapping} made, held by frontal slice until this is closed.
     *
     * @param <S> the result of the mapping
     */
    interface Slices<S extends Serializable> extends AutoCloseable {
        /** {@return the merged results of the mapping} */
        S result();

        /**
         * Runs a task on blocks of whole slices that together are the first {@code count}.
         *
         * @param stage a few words for a report of progress
         * @param results gets each result once, in any order, on the calling thread
         */
        <R extends Serializable> void forEach(String stage, int count, Task<R> task, Consumer<R> results);

        /**
         * {@return how many of some bytes of Java heap the library may hold until this is closed} With them, a global
         * truncation reduces each slice once instead of twice. They change no bit of a result. The default is 0.
         */
        default long grantHeap(long bytes) {
            return 0;
        }

        /** Frees the slices. */
        @Override
        void close();
    }

    /** {@return the type of the elements} */
    ElementType type();

    /** {@return the size along a mode, which is at least 1} */
    int size(Mode mode);

    /**
     * {@return the merged results of a task on blocks of whole tubes that together are the tensor}
     *
     * @param stage a few words for a report of progress
     */
    <R extends Serializable> R reduce(String stage, Task<R> task, Merge<R> merge);

    /**
     * {@return the n1 x n2 x {@code slices} tensor that a mapping makes of the blocks of tubes} The caller closes it.
     *
     * @param stage a few words for a report of progress
     * @param type of the new tubes
     */
    <R extends Serializable> Slices<R> regroup(
            String stage, ElementType type, int slices, Mapping<R> mapping, Merge<R> merge);
}
