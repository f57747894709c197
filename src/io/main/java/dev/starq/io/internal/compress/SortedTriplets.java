package dev.starq.io.internal.compress;

import dev.starq.ElementType;
import dev.starq.Execution;
import dev.starq.Mode;
import dev.starq.StarAlgebra;
import dev.starq.Tensor;
import dev.starq.TensorSvd;
import dev.starq.Transform;
import dev.starq.io.internal.archive.ArchiveSizes;
import dev.starq.io.internal.archive.Axis;
import dev.starq.io.internal.archive.FloatMatrix;
import dev.starq.io.internal.archive.IntegerMatrix;
import dev.starq.io.internal.archive.StoredFactors;
import dev.starq.io.internal.archive.StoredMatrix;
import java.lang.foreign.Arena;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** The singular triplets of all slices of an SVD in one list, largest first: what an archive stores, before rounding. */
final class SortedTriplets {

    private record Triplet(int slice, int index, double value, double singular) {}

    /** A sample of this size tells the error of rounding to about 0.2%. */
    private static final int SAMPLE_NUMBERS = 300_000;

    private static final int SAMPLE_TRIPLETS = 300;

    private final ArchiveSizes sizes;
    private final List<Triplet> sorted;
    private final FloatMatrix u;
    private final FloatMatrix v;

    /** Each axis that is not known by name has here, as unit columns, the tube that each of its slices becomes. */
    private final List<Map.Entry<Axis, Tensor>> q = new ArrayList<>();

    /** The vectors stay where the SVD has them. */
    SortedTriplets(TensorSvd svd, boolean complex, Arena arena) {
        Transform transform = svd.transform();
        Tensor left = svd.leftVectors(0), right = svd.rightVectors(0);
        sizes = ArchiveSizes.of(transform, left.rows(), right.rows(), complex);
        double[] lengths = new double[sizes.p()];
        Arrays.fill(lengths, sizes.isNamed() ? 1 / transform.gain() : 1);
        for (int i = 0; i < sizes.axes().size(); i++) {
            Axis axis = sizes.axes().get(i);
            if (!axis.isNamed()) {
                Tensor columns = waysBack(transform.axes().get(i), arena);
                double[] own = IntStream.range(0, axis.p())
                        .mapToDouble(k -> normalise(columns.range(Mode.TWO, k, k + 1)))
                        .toArray();
                Arrays.setAll(lengths, k -> lengths[k] * own[axis.column(k)]);
                q.add(Map.entry(axis, columns));
            }
        }
        sorted = new ArrayList<>();
        for (int k = 0; k < sizes.p(); k++) {

            double[] values = sizes.isMirror(k) ? new double[0] : svd.singularValues(k);
            for (int j = 0; j < values.length; j++) {
                sorted.add(new Triplet(k, j, values[j] * lengths[k], values[j]));
            }
        }
        sorted.sort((a, b) -> Double.compare(b.value, a.value));
        u = inOrder(svd::leftVectors);
        v = inOrder(svd::rightVectors);
    }

    int count() {
        return sorted.size();
    }

    /** Returns the values as the SVD has them, before the columns of Q are scaled to unit length. */
    double[] singularValues() {
        return sorted.stream().mapToDouble(Triplet::singular).toArray();
    }

    /** Returns what one triplet adds to the norm of the tensor, with its conjugate partner if it has one. */
    double gain(int triplet) {
        return sorted.get(triplet).value * Math.sqrt(sizes.weight(sorted.get(triplet).slice));
    }

    /** Returns how many real numbers the vectors of one triplet have. */
    int numbersEach() {
        return (u.rows() + v.rows()) * u.parts();
    }

    /** Returns how many real numbers the leading triplets and their columns of Q have. */
    double numbers(int count) {
        return (double) count * numbersEach()
                + q.stream()
                        .mapToDouble(axis -> (double) axis.getKey().used(slices(count)).length
                                * axis.getValue().rows()
                                * parts(axis.getValue()))
                        .sum();
    }

    /** Returns all triplets as floats. Q stays in double precision: it is small, and rounding it would tilt the projection. */
    StoredFactors asFloats(boolean single) {
        int[] slices = slices(count());
        double[] values = sorted.stream().mapToDouble(Triplet::value).toArray();
        return new StoredFactors(
                sizes,
                slices,
                values,
                0,
                single ? u.narrowed() : u,
                single ? v.narrowed() : v,
                q.stream()
                        .<StoredMatrix>map(axis -> FloatMatrix.ofColumns(
                                axis.getValue(), axis.getKey().used(slices)))
                        .toList(),
                null);
    }

    /**
     * Returns the leading triplets, rounded so that each number adds about step^2 / 12 to the squared error: every vector is
     * stretched by what it contributes, and then all share one step.
     */
    StoredFactors asIntegers(int count, double step, Arena arena) {
        int[] slices = slices(count);
        double[] lengths = new double[count], values = new double[count];
        for (int t = 0; t < count; t++) {
            lengths[t] = gain(t) / step;
            values[t] = Math.rint(sorted.get(t).value / step);
        }
        List<StoredMatrix> rounded = new ArrayList<>();
        q.forEach(entry -> {
            Axis axis = entry.getKey();
            int[] used = axis.used(slices);
            double[] columnLengths = new double[used.length];
            for (int t = 0; t < count; t++) {
                int column = Arrays.binarySearch(used, axis.column(slices[t]));
                columnLengths[column] = Math.hypot(columnLengths[column], lengths[t]);
            }
            rounded.add(IntegerMatrix.round(FloatMatrix.ofColumns(entry.getValue(), used), columnLengths, arena));
        });
        return new StoredFactors(
                sizes,
                slices,
                values,
                step,
                IntegerMatrix.round(u, lengths, arena),
                IntegerMatrix.round(v, lengths, arena),
                rounded,
                null);
    }

    /** Returns what rounding really adds to the squared error, over the step^2 / 12 for each number; from a sample. */
    double roundingFactor(int count, double step) {
        int stride = Math.clamp((long) count * numbersEach() / SAMPLE_NUMBERS, 1, Math.max(1, count / SAMPLE_TRIPLETS));
        double sum = 0, numbers = 0;
        for (int t = stride / 2; t < count; t += stride) {
            double length = gain(t) / step;
            sum += length
                    * length
                    * (IntegerMatrix.squaredError(u.column(t), length)
                            + IntegerMatrix.squaredError(v.column(t), length));
            numbers += numbersEach();
        }
        return 12 * sum / numbers;
    }

    private int[] slices(int count) {
        return sorted.stream().limit(count).mapToInt(Triplet::slice).toArray();
    }

    private FloatMatrix inOrder(IntFunction<Tensor> vectors) {
        IntFunction<double[]> column = t -> FloatMatrix.copy(vectors.apply(sorted.get(t).slice), sorted.get(t).index);
        return new FloatMatrix(vectors.apply(0).rows(), parts(vectors.apply(0)), count(), column, false);
    }

    private static int parts(Tensor a) {
        return a.type().isComplex() ? 2 : 1;
    }

    /** Returns the tubes that the unit tubes of the transform domain become. */
    private static Tensor waysBack(Transform transform, Arena arena) {
        int p = transform.p();
        Tensor units = Tensor.allocate(arena, ElementType.FLOAT64, p, 1, p);
        for (int k = 0; k < p; k++) {
            units.set(k, 0, k, 1);
        }
        return StarAlgebra.of(transform, arena, Execution.onThreads(1))
                .back(units)
                .permute(Mode.THREE, Mode.ONE, Mode.TWO);
    }

    /** Returns the length that a column had. One of zeros, from a row of zeros in M, gets some direction. */
    private static double normalise(Tensor column) {
        double[] entries = column.toDoubleArray();
        double norm = column.norm();
        Arrays.setAll(entries, i -> norm > 0 ? entries[i] / norm : i == 0 ? 1 : 0);
        column.copyFrom(entries);
        return norm;
    }
}
