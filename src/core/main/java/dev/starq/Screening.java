package dev.starq;

import java.util.Arrays;

/**
 * Finds the singular values of only those slices that can keep one when a share of the energy is discarded. The others
 * are ruled out by a {@link WaterLevel}, so the truncation is the same as with all values.
 */
final class Screening {

    private static final double[] UNKNOWN = {};

    private final Spectrum data;
    private final double budget;
    private final int side;
    private final double[] norms;
    private final double[][] values;

    Screening(Spectrum data, double budget) {
        this.data = data;
        this.budget = budget;
        side = Math.min(data.rows, data.columns);
        norms = data.sliceNorms();
        values = new double[norms.length][];
        Arrays.fill(values, UNKNOWN);
    }

    /** Returns the estimated values of each slice; none for a slice that is sure to keep none. */
    double[][] values() {
        // The slices that stand above the level even if their values are all equal come first. They raise it the most.
        double floor = floor();
        resolve(norms.length, floor * Math.sqrt(side), floor);
        floor = floor();
        resolve(norms.length, floor, floor);
        return values;
    }

    /** Returns the estimated values, including those of all leading slices: the cut sinks if the slices after them are dropped. */
    double[][] valuesIncluding(int leading) {
        resolve(leading, 0, 0);
        return values;
    }

    private void resolve(int leading, double leastNorm, double floor) {
        int[] slices = new int[leading];
        int count = 0;
        for (int i = 0; i < leading; i++) {
            if (values[i].length == 0 && norms[i] > leastNorm) {
                slices[count++] = i;
            }
        }
        double[][] found = count == 0 ? new double[0][] : data.estimatedValues(Arrays.copyOf(slices, count), floor);
        for (int i = 0; i < count; i++) {
            values[slices[i]] = found[i];
        }
    }

    /** Returns a singular value up to this is sure to be discarded. */
    private double floor() {
        return data.hatNorm() * Math.sqrt(WaterLevel.of(budget, this::energyBelow));
    }

    private double energyBelow(double level) {
        double sum = 0;
        for (int i = 0; i < norms.length; i++) {
            double slice = values[i].length == 0 ? Math.min(data.share(norms[i]), side * level) : 0;
            for (int j = values[i].length - 1; j >= 0 && data.share(values[i][j]) <= level; j--) {
                slice += data.share(values[i][j]);
            }
            sum += data.domain.weight(i) * slice;
        }
        return sum;
    }
}
