package dev.starq.io.internal.restore;

import dev.starq.Block;
import dev.starq.ElementType;
import dev.starq.Mode;
import dev.starq.Tensor;
import dev.starq.TensorSvd;
import dev.starq.io.internal.archive.ArchiveSizes;
import dev.starq.io.internal.block.Futures;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.SequencedMap;
import java.util.concurrent.FutureTask;

/**
 * Multiplies out the transformed slices for several thin blocks at once. A block of a few lines would read all vectors
 * of the other side for a few operations on each, and wait for memory. Threads may share an instance.
 */
final class Strips {

    /** With so many lines, reading the vectors no longer bounds the product. */
    private static final int MAX_LINES = 48;

    /** An SVD of each slice, under the identity. */
    private final List<TensorSvd> slices;

    private final ElementType type;

    /** The mode along which the lines are counted, and the other one. */
    private final Mode slow;

    private final Mode fast;
    private final int lineCount;
    private final int lineLength;
    private final int linesPerStrip;
    private final SequencedMap<Integer, Strip> open = new LinkedHashMap<>();

    /** Some whole lines of every slice. Each thread that needs them helps to compute them. */
    private final class Strip {
        final Tensor tensor;
        final List<FutureTask<Tensor>> tasks = new ArrayList<>();
        long unreadTubes;

        Strip(int first) {
            int lines = Math.min(linesPerStrip, lineCount - first);
            double[] memory = new double[lineLength * lines * slices.size() * (type.isComplex() ? 2 : 1)];
            Tensor packed = Tensor.wrap(MemorySegment.ofArray(memory), type, lineLength, lines, slices.size());
            tensor = slow == Mode.ONE ? packed.transposeSlices() : packed;
            unreadTubes = (long) lines * lineLength;
            int row = slow == Mode.ONE ? first : 0, column = first - row;
            for (int k = 0; k < slices.size(); k++) {
                TensorSvd svd = slices.get(k);
                Tensor out = tensor.slice(k);
                tasks.add(new FutureTask<>(() -> svd.reconstructInto(row, column, 0, out), out));
            }
        }
    }

    /** A strip takes as much memory as this block, which stands for all. */
    Strips(List<TensorSvd> slices, ArchiveSizes sizes, Tensor block) {
        this.slices = slices;
        type = slices.getFirst().type();
        slow = block.rows() <= block.columns() ? Mode.ONE : Mode.TWO;
        fast = slow == Mode.ONE ? Mode.TWO : Mode.ONE;
        lineCount = slow == Mode.ONE ? sizes.n1() : sizes.n2();
        lineLength = slow == Mode.ONE ? sizes.n2() : sizes.n1();
        long fitting = (long) block.rows() * block.columns() * sizes.n3() / lineLength / slices.size();
        linesPerStrip = Math.clamp(fitting, 0, Math.min(MAX_LINES, lineLength / 2));
    }

    /** Returns whether strips pay for a block. They are then thin the same way as the block, and so give it the same bits. */
    boolean serve(Tensor block) {
        return 2 * block.size(slow) <= linesPerStrip && block.size(slow) < block.size(fast);
    }

    /** Overwrites {@code hat} with the transformed tubes that lie where a block does. */
    void fill(Block block, Tensor hat) {
        int start = block.origin(slow), end = start + hat.size(slow), along = block.origin(fast);
        for (int from = start, to; from < end; from = to) {
            int first = from - from % linesPerStrip;
            to = (int) Math.min(end, (long) first + linesPerStrip);
            Tensor part = computed(take(first, (long) (to - from) * hat.size(fast)))
                    .range(slow, from - first, to - first)
                    .range(fast, along, along + hat.size(fast));
            hat.range(slow, from - start, to - start).copyFrom(part);
        }
    }

    private synchronized Strip take(int first, long tubes) {
        Strip strip = open.computeIfAbsent(first, Strip::new);
        strip.unreadTubes -= tubes;
        if (strip.unreadTubes <= 0) {
            open.remove(first);
        } else if (open.size() > Runtime.getRuntime().availableProcessors() + 1) {
            // On a cluster, other machines get the rest of a strip's blocks.
            open.pollFirstEntry();
        }
        return strip;
    }

    private static Tensor computed(Strip strip) {
        // A task that another thread has begun returns at once.
        strip.tasks.forEach(FutureTask::run);
        strip.tasks.forEach(Futures::await);
        return strip.tensor;
    }
}
