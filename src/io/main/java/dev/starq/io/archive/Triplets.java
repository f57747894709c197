package dev.starq.io.archive;

import dev.starq.ElementType;
import dev.starq.Execution;
import dev.starq.Mode;
import dev.starq.StarAlgebra;
import dev.starq.Tensor;
import dev.starq.TensorSvd;
import java.lang.foreign.SegmentAllocator;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The singular triplets of all slices of an SVD in one list, largest first: what an archive stores, before rounding. */
final class Triplets {

    private record Triplet(int slice, int index, double value) {}

    private final Frame frame;
    private final List<Triplet> sorted;
    private final Tensor u;
    private final Tensor v;
    /** The way back from each slice, as unit columns; null for a transform that is known by name. */
    private final @Nullable Tensor q;

    private final SegmentAllocator allocator;

    Triplets(TensorSvd svd, Tensor input, SegmentAllocator allocator, Execution execution) {
        this.allocator = allocator;
        frame = new Frame(
                svd.transform().name(),
                input.rows(),
                input.columns(),
                input.slices(),
                svd.transform().p(),
                input.type().isComplex());
        q = frame.isNamed() ? null : waysBack(svd, allocator, execution);
        sorted = new ArrayList<>();
        Tensor[] left = new Tensor[frame.p()], right = new Tensor[frame.p()];
        for (int k = 0; k < frame.p(); k++) {
            double length = q == null ? 1 : normalise(q.range(Mode.TWO, k, k + 1));
            if (!frame.isMirror(k)) {
                left[k] = svd.leftVectors(k);
                right[k] = svd.rightVectors(k);
                double[] values = svd.singularValues(k);
                for (int j = 0; j < values.length; j++) {
                    sorted.add(new Triplet(k, j, values[j] * length));
                }
            }
        }
        sorted.sort((a, b) -> Double.compare(b.value, a.value));
        u = gather(left);
        v = gather(right);
    }

    Frame frame() {
        return frame;
    }

    int count() {
        return sorted.size();
    }

    /** What one triplet adds to the norm of the tensor, with its conjugate partner if it has one. */
    double gain(int triplet) {
        return sorted.get(triplet).value * Math.sqrt(frame.weight(sorted.get(triplet).slice));
    }

    /** How many real numbers the vectors of one triplet have. */
    int numbersEach() {
        return (u.rows() + v.rows()) * (u.type().isComplex() ? 2 : 1);
    }

    /** How many real numbers the leading triplets and their columns of Q have. */
    double numbers(int count) {
        return (double) count * numbersEach()
                + (q == null
                        ? 0
                        : (double) Factors.used(slices(count)).length
                                * q.rows()
                                * (q.type().isComplex() ? 2 : 1));
    }

    /** All triplets as floats. Q stays in double precision: it is small, and rounding it would tilt the projection. */
    Factors asFloats(boolean single) {
        int[] slices = slices(count());
        double[] values = sorted.stream().mapToDouble(Triplet::value).toArray();
        return new Factors(
                frame,
                slices,
                values,
                0,
                new FloatColumns(u, single),
                new FloatColumns(v, single),
                q == null ? null : new FloatColumns(usedColumns(q, slices), false));
    }

    /**
     * The leading triplets, rounded so that each number adds about step^2 / 12 to the squared error: every vector is
     * stretched by what it contributes, and then all share one step.
     */
    Factors asIntegers(int count, double step) {
        int[] slices = slices(count), used = Factors.used(slices);
        double[] lengths = new double[count], values = new double[count], sliceLengths = new double[used.length];
        for (int t = 0; t < count; t++) {
            lengths[t] = gain(t) / step;
            values[t] = Math.rint(sorted.get(t).value / step);
            int column = Arrays.binarySearch(used, slices[t]);
            sliceLengths[column] = Math.hypot(sliceLengths[column], lengths[t]);
        }
        return new Factors(
                frame,
                slices,
                values,
                step,
                IntegerColumns.round(u.range(Mode.TWO, 0, count), lengths),
                IntegerColumns.round(v.range(Mode.TWO, 0, count), lengths),
                q == null ? null : IntegerColumns.round(usedColumns(q, slices), sliceLengths));
    }

    private int[] slices(int count) {
        return sorted.stream().limit(count).mapToInt(Triplet::slice).toArray();
    }

    private Tensor gather(Tensor[] vectors) {
        Tensor all = Tensor.allocate(allocator, vectors[0].type(), vectors[0].rows(), count(), 1);
        for (int t = 0; t < count(); t++) {
            Factors.copyColumn(vectors[sorted.get(t).slice], sorted.get(t).index, all, t);
        }
        return all;
    }

    private Tensor usedColumns(Tensor all, int[] slices) {
        int[] used = Factors.used(slices);
        Tensor columns = Tensor.allocate(allocator, all.type(), all.rows(), used.length, 1);
        for (int c = 0; c < used.length; c++) {
            Factors.copyColumn(all, used[c], columns, c);
        }
        return columns;
    }

    /** The tubes that the unit tubes of the transform domain become. */
    private static Tensor waysBack(TensorSvd svd, SegmentAllocator allocator, Execution execution) {
        int p = svd.transform().p();
        Tensor units = Tensor.allocate(allocator, ElementType.FLOAT64, p, 1, p);
        for (int k = 0; k < p; k++) {
            units.set(k, 0, k, 1);
        }
        return StarAlgebra.of(svd.transform(), allocator, execution)
                .back(units)
                .permute(Mode.THREE, Mode.ONE, Mode.TWO);
    }

    private static double normalise(Tensor column) {
        double[] entries = column.toDoubleArray();
        double norm = column.norm();
        Arrays.setAll(entries, i -> entries[i] / norm);
        column.copyFrom(entries);
        return norm;
    }
}
