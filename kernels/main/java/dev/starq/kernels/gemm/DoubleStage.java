package dev.starq.kernels.gemm;

import static dev.starq.kernels.View.asNative;
import static dev.starq.kernels.jit.DoubleLanes.ORDER;
import static dev.starq.kernels.jit.DoubleLanes.SPECIES;
import static dev.starq.kernels.jit.DoubleWidth.LANES;
import static jdk.incubator.vector.DoubleVector.fromArray;
import static jdk.incubator.vector.DoubleVector.fromMemorySegment;

import dev.starq.kernels.Element;
import dev.starq.kernels.View;
import dev.starq.kernels.Workspace;
import dev.starq.kernels.jit.Kernel;
import dev.starq.kernels.pack.DoubleCopy;
import dev.starq.kernels.pack.DoubleTransposer;
import dev.starq.kernels.pack.Pile;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/** A block of A in the order in which the staged tile reads it: band after band, and within a band two vectors from each column. */
final class DoubleStage {

    /** The height of a band, in numbers. */
    static final int TALL = 2 * LANES;

    /** So many columns are read side by side. The hardware prefetcher follows each of them down. */
    private static final int STREAMS = 8;

    private final View block;
    private final Pile pile = new Pile();
    private final DoubleCopy stage;
    private long stagedSlice;

    DoubleStage(Workspace workspace) {
        block = workspace.newView();
        stage = new DoubleCopy(workspace);
    }

    /** Returns whether a block can be staged from where it lies. */
    static boolean takes(View a) {
        return a.element() == Element.ofDoubles(a.parts())
                && (a.hasContiguousColumns()
                        ? a.isNative() || a.memory() instanceof double[]
                        : a.isNative()
                                && a.colStride() == a.parts()
                                && a.rowStride() > 0
                                && a.cols() >= DoubleTransposer.SIDE);
    }

    /** Moves to some rows of A, which are at least one band. Nothing is copied until a slice is asked for. */
    void aim(View a, long top, long bottom) {
        block.of(a).rows(top, bottom);
        stagedSlice = -1;
    }

    /** Returns one slice of the block. This is vector code, for a caller who has passed the gate of the tiles. */
    double[] of(long slice) {
        double[] data = stage.reserve(Math.ceilDiv(block.rows() * block.parts(), TALL) * TALL * block.cols());
        if (slice != stagedSlice) {
            if (block.hasContiguousColumns()) {
                Vectors.run(block, slice, data);
            } else {
                transpose(slice, data);
            }
            stagedSlice = slice;
        }
        return data;
    }

    private void transpose(long slice, double[] data) {
        int parts = block.parts(), lines = TALL / parts, depth = (int) block.cols();
        long step = block.rowStride();
        pile.of(
                Math.ceilDiv((int) block.rows(), lines),
                lines * step,
                (block.rows() - lines) * step,
                (long) TALL * depth);
        DoubleTransposer.Vectors.run(
                block.memory(), block.at(0, 0, slice), step, data, 0, TALL, lines, depth, parts, pile);
    }

    static final class Vectors {

        private static final View DRILLED = new View();
        private static final double[] ZEROS = new double[64 * TALL];

        private static final MemorySegment SPARE = Arena.ofAuto().allocate((long) Double.BYTES * TALL);

        private Vectors() {}

        /** The last band overlaps the one above it. */
        static void run(View a, long slice, double[] staged) {
            // Neither may be null or empty, since C2 checks both before the loop.
            boolean inArray = a.memory() instanceof double[];
            double[] array = inArray ? (double[]) a.memory() : ZEROS;
            MemorySegment memory = asNative(inArray ? SPARE : a.memory());
            long corner = a.at(0, 0, slice), across = a.colStride(), lowest = a.rows() * a.parts() - TALL;
            int step = Kernel.opaque(TALL), size = (int) a.cols() * step;
            for (int k = 0; k < size; k += STREAMS * step, corner += STREAMS * across) {
                int first = k, length = Math.min(STREAMS * step, size - k);
                for (long top = 0; top < lowest + step; top += step, first += size) {
                    long from = corner + Math.min(top, lowest);
                    for (int i = first, end = first + length; i != end; i += step, from += across) {
                        if (inArray) {
                            fromArray(SPECIES, array, (int) from).intoArray(staged, i);
                            fromArray(SPECIES, array, (int) from + LANES).intoArray(staged, i + LANES);
                        } else {
                            fromMemorySegment(SPECIES, memory, Double.BYTES * from, ORDER)
                                    .intoArray(staged, i);
                            fromMemorySegment(SPECIES, memory, Double.BYTES * (from + LANES), ORDER)
                                    .intoArray(staged, i + LANES);
                        }
                    }
                }
            }
        }

        static void drill(int call, MemorySegment memory) {
            DRILLED.on(call % 2 == 0 ? memory : ZEROS, Element.ofDoubles(1 + call % 3 / 2), 0)
                    .shaped(TALL + call % 3, 1 + call % 11, 1);
            run(DRILLED, 0, ZEROS);
        }
    }
}
