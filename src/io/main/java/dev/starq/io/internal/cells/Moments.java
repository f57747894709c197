package dev.starq.io.internal.cells;

import java.io.Serializable;

/**
 * The number of some cells, their mean, and how far they lie from it.
 *
 * @param deviation the norm of their differences from the mean
 */
public record Moments(long count, double real, double imaginary, double deviation) implements Serializable {

    /** Between these magnitudes, squares and their sums neither overflow nor lose digits. */
    private static final double TINY = 1e-120, HUGE = 1e120;

    static final Moments NONE = new Moments(0, 0, 0, 0);

    /** Returns the moments of the real values above {@code low} and below {@code high}, among those at every {@code step}-th index from {@code first} up to {@code end}. */
    static Moments between(double low, double high, double[] values, int first, int end, int step) {
        Moments plain = between(low, high, values, first, end, step, 1);
        if (plain.count < 2 || (plain.deviation > TINY && plain.deviation < HUGE)) {
            return plain;
        }
        return between(low, high, values, first, end, step, plain.deviation < 1 ? 0x1p600 : 0x1p-600);
    }

    /** Summing differences from one of the values keeps a constant exact, and bounds what the variance loses to cancellation. */
    private static Moments between(
            double low, double high, double[] values, int first, int end, int step, double scale) {
        while (first < end && !(values[first] > low && values[first] < high)) {
            first += step;
        }
        if (first >= end) {
            return NONE;
        }
        double base = values[first], sum = 0, squares = 0;
        int count = 0;
        for (int i = first; i < end; i += step) {
            if (values[i] > low && values[i] < high) {
                double difference = (values[i] - base) * scale;
                sum += difference;
                squares += difference * difference;
                count++;
            }
        }
        return new Moments(
                count, base + sum / count / scale, 0, Math.sqrt(Math.max(0, squares - sum / count * sum)) / scale);
    }

    public Moments plus(Moments other) {
        if (count == 0 || other.count == 0) {
            return count == 0 ? other : this;
        }
        double share = (double) other.count / (double) (count + other.count),
                across = other.real - real,
                up = other.imaginary - imaginary;
        return new Moments(
                count + other.count,
                real + share * across,
                imaginary + share * up,
                Math.hypot(
                        Math.hypot(deviation, other.deviation),
                        Math.hypot(across, up) * Math.sqrt((double) count * share)));
    }

    public double standardDeviation() {
        return deviation / Math.sqrt((double) Math.max(1, count));
    }

    public double norm() {
        return Math.hypot(deviation, Math.sqrt((double) count) * Math.hypot(real, imaginary));
    }
}
