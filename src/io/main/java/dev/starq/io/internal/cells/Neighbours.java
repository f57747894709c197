package dev.starq.io.internal.cells;

import org.jspecify.annotations.Nullable;

/**
 * Predicts the cells of one slice from those of two others, by least squares over the tubes that have all three. Where slices have
 * nothing in common, the prediction falls back to the mean.
 */
final class Neighbours {

    /** The fit takes up to about so many cells, and needs at least so many. */
    private static final int MOST_CELLS = 1024, FEWEST_CELLS = 16;

    /** Raising both variances by this share keeps the weights finite if the two slices are the same. */
    private static final double RIDGE = 1e-9;

    private final SliceCells first, second;
    private final double[] means = new double[3];
    private double firstWeight, secondWeight;

    private Neighbours(SliceCells first, SliceCells second) {
        this.first = first;
        this.second = second;
    }

    /** Returns null if too few tubes have all three cells, or if the two slices are constant there. */
    static @Nullable Neighbours fit(SliceCells own, SliceCells first, SliceCells second) {
        Neighbours fit = new Neighbours(first, second);
        // An odd step does not dwell on one part of complex cells.
        int step = own.values.length / MOST_CELLS | 1, count = 0;
        int[] sample = new int[Math.ceilDiv(own.values.length, step)];
        for (int at = 0; at < own.values.length; at += step) {
            int cell = at / own.parts;
            sample[count] = at;
            count += own.isUsable(cell) && first.isUsable(cell) && second.isUsable(cell) ? 1 : 0;
        }
        double unit = Double.MIN_NORMAL, xx = 0, xy = 0, yy = 0, xz = 0, yz = 0;
        for (int i = 0; i < count; i++) {
            fit.means[0] += first.values[sample[i]] / count;
            fit.means[1] += second.values[sample[i]] / count;
            fit.means[2] += own.values[sample[i]] / count;
            unit = Math.max(unit, Math.abs(first.values[sample[i]]));
        }
        for (int i = 0; i < count; i++) {
            double x = (first.values[sample[i]] - fit.means[0]) / unit,
                    y = (second.values[sample[i]] - fit.means[1]) / unit;
            double z = (own.values[sample[i]] - fit.means[2]) / unit;
            xx += x * x;
            xy += x * y;
            yy += y * y;
            xz += x * z;
            yz += y * z;
        }
        double ridge = RIDGE * (xx + yy), determinant = (xx + ridge) * (yy + ridge) - xy * xy;
        fit.firstWeight = (xz * (yy + ridge) - yz * xy) / determinant;
        fit.secondWeight = (yz * (xx + ridge) - xz * xy) / determinant;
        return count >= FEWEST_CELLS && Double.isFinite(fit.firstWeight + fit.secondWeight) ? fit : null;
    }

    /** Predicts one part of a cell. */
    double at(int index) {
        return means[2]
                + firstWeight * (first.values[index] - means[0])
                + secondWeight * (second.values[index] - means[1]);
    }
}
