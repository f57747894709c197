package dev.starq.io.internal.cells;

import dev.starq.ElementType;
import dev.starq.Tensor;
import java.io.Serializable;
import java.lang.foreign.MemorySegment;

/**
 * The number of some cells, their mean, and how far they lie from it.
 *
 * @param deviation the norm of their differences from the mean
 */
public record Moments(long count, double real, double imaginary, double deviation) implements Serializable {

    static final Moments NONE = new Moments(0, 0, 0, 0);

    /** Of the first {@code length} parts of an array, which it overwrites. */
    static Moments of(double[] values, int length, int parts) {
        int count = length / parts;
        double[] mean = new double[2];
        for (int part = 0; part < parts && count > 0; part++) {
            mean[part] = centre(values, part, length, parts);
        }
        return count == 0
                ? NONE
                : new Moments(
                        count,
                        mean[0],
                        mean[1],
                        Tensor.wrap(MemorySegment.ofArray(values), ElementType.FLOAT64, length, 1, 1)
                                .norm());
    }

    /** Summing differences from the first value keeps a constant exact. */
    private static double centre(double[] values, int first, int length, int step) {
        double sum = 0, base = values[first], share = (double) step / length;
        for (int i = first; i < length; i += step) {
            sum += (values[i] - base) * share;
        }
        for (int i = first; i < length; i += step) {
            values[i] -= base + sum;
        }
        return base + sum;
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
