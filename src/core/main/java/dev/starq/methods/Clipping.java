package dev.starq.methods;

import dev.starq.Tensor;
import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * Cuts the largest cells of a tensor down to a limit. How far a gross error lies beyond the low-rank part does not
 * change that part, but a vast one would drown it in rounding errors.
 */
final class Clipping {
    /** The limit is this many times the median magnitude. */
    private static final double HEADROOM = 64;

    /** The median is that of at most about so many cells. */
    private static final int SAMPLE = 1 << 16;

    private final Tensor source;
    private double limit;

    /** The missing cells of the source are NaN. */
    Clipping(Tensor source) {
        this.source = source;
        limit = HEADROOM * median((i, j, k) -> magnitude(source, i, j, k));
    }

    /** Overwrites the cells of a copy of the source that lie beyond the limit. Infinity stays, to be refused. */
    void apply(Tensor copy) {
        forEachClipped((i, j, k) -> {
            double share = limit / magnitude(source, i, j, k);
            copy.set(i, j, k, source.get(i, j, k) * share, source.getImaginary(i, j, k) * share);
        });
    }

    /**
     * Raises the limit if a low-rank part has come near it, which shows that it has cut more than errors.
     *
     * @param copy gets the cells that the old limit had cut
     * @return whether the search must start again
     */
    boolean raise(Tensor low, Tensor copy) {
        boolean[] near = {false};
        forEachClipped((i, j, k) -> near[0] |= magnitude(low, i, j, k) > limit / 2);
        if (near[0]) {
            forEachClipped((i, j, k) -> copy.set(i, j, k, source.get(i, j, k), source.getImaginary(i, j, k)));
            limit = HEADROOM
                    * median((i, j, k) -> magnitude(low, i, j, k) > limit / 2 && magnitude(source, i, j, k) > limit
                            ? magnitude(source, i, j, k)
                            : 0);
        }
        return near[0];
    }

    /** Gives the sparse part the whole error of each cell that was cut. */
    void restore(Tensor low, Tensor sparse) {
        forEachClipped((i, j, k) -> sparse.set(
                i,
                j,
                k,
                source.get(i, j, k) - low.get(i, j, k),
                sparse.type().isComplex() ? source.getImaginary(i, j, k) - low.getImaginary(i, j, k) : 0));
    }

    private interface Cell {
        void visit(int i, int j, int k);
    }

    private void forEachClipped(Cell action) {
        forEach((i, j, k) -> {
            double size = magnitude(source, i, j, k);
            if (size > limit && Double.isFinite(size)) {
                action.visit(i, j, k);
            }
        });
    }

    private void forEach(Cell action) {
        for (int k = 0; k < source.slices(); k++) {
            for (int j = 0; j < source.columns(); j++) {
                for (int i = 0; i < source.rows(); i++) {
                    action.visit(i, j, k);
                }
            }
        }
    }

    /** Returns the median of the positive sizes, from an even sample of them; infinity if there is none. */
    private double median(Tensor.Generator size) {
        double[] sample = new double[SAMPLE];
        long[] seen = {0};
        SplittableRandom random = new SplittableRandom(1);
        forEach((i, j, k) -> {
            double value = size.at(i, j, k);
            long place = value > 0 ? seen[0] < SAMPLE ? seen[0]++ : random.nextLong(++seen[0]) : SAMPLE;
            if (place < SAMPLE) {
                sample[(int) place] = value;
            }
        });
        int count = (int) Math.min(seen[0], SAMPLE);
        Arrays.sort(sample, 0, count);
        return count == 0 ? Double.POSITIVE_INFINITY : sample[(count - 1) / 2];
    }

    private static double magnitude(Tensor a, int i, int j, int k) {
        return a.type().isComplex() ? Math.hypot(a.get(i, j, k), a.getImaginary(i, j, k)) : Math.abs(a.get(i, j, k));
    }
}
