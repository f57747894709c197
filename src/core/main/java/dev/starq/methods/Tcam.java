package dev.starq.methods;

import dev.starq.Execution;
import dev.starq.Mode;
import dev.starq.StarAlgebra;
import dev.starq.Tensor;
import dev.starq.TensorOps;
import dev.starq.TensorSvd;
import dev.starq.Transform;
import dev.starq.Truncation;
import java.lang.foreign.Arena;
import java.lang.foreign.SegmentAllocator;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Principal components of subjects x features x times, after Mor and others (PLoS Computational Biology, 2022). A component is a
 * right singular vector of one transformed slice of the centred tensor, and they are ordered by their values over all slices.
 *
 * <p>Its tensors, and all results, live in the allocator. They have the precision of the input, and scores and loadings are complex
 * if the input or the transform is. It is immutable as long as nobody writes to its tensors, and threads may share it if the
 * allocator allows that. The methods throw {@link IllegalArgumentException} for a wrong shape or type, and {@link
 * java.util.concurrent.CancellationException} on an interrupt.
 */
public final class Tcam {

    private record Component(int slice, int index, double value) {}

    private final Transform unit;
    private final SegmentAllocator allocator;
    private final Execution execution;
    private final Tensor mean, loadings;
    private final int[] slices;
    private final double[] explained;

    private Tcam(
            Transform unit,
            SegmentAllocator allocator,
            Execution execution,
            Tensor mean,
            Tensor loadings,
            int[] slices,
            double[] explained) {
        this.unit = unit;
        this.allocator = allocator;
        this.execution = execution;
        this.mean = mean;
        this.loadings = loadings;
        this.slices = slices;
        this.explained = explained;
    }

    /**
     * {@return the leading components of a}
     *
     * @param a subjects x features x times, without NaN or infinity
     * @param components from 1 to p times the smaller of the subjects and the features
     * @param transform orthogonal; the DCT is usual
     */
    public static Tcam fit(
            Tensor a, int components, Transform transform, SegmentAllocator allocator, Execution execution) {
        Transform unit = Transforms.unit(transform);
        Transforms.resultType(unit, a);
        int side = Math.min(a.rows(), a.columns());
        if (components < 1 || components > (long) side * unit.p()) {
            throw new IllegalArgumentException(
                    "the components must be from 1 to " + (long) side * unit.p() + ", but are " + components);
        }
        try (Arena arena = Arena.ofShared()) {
            StarAlgebra star = StarAlgebra.of(unit, arena, execution);
            if (!Double.isFinite(a.norm())) {
                // This names the cell, before the mean spreads it over its column.
                star.spectralNorm(a);
            }
            // The mean of what the first mean leaves corrects its rounding, so that a constant is centred exactly.
            TensorOps ops = TensorOps.of(arena, execution);
            Tensor rough = ops.mean(a, Mode.ONE), rest = centred(a, rough, ops);
            Tensor mean = TensorOps.of(allocator, execution).add(rough, ops.mean(rest, Mode.ONE));
            ops.combineInto(1, a, -1, mean.broadcast(Mode.ONE, a.rows()), rest);
            TensorSvd svd = star.svd(rest, Truncation.rank(Math.min(components, side)));
            List<Component> leading = IntStream.range(0, unit.p())
                    .boxed()
                    .flatMap(k -> IntStream.range(0, svd.rank())
                            .mapToObj(index -> new Component(k, index, svd.singularValues(k)[index])))
                    .sorted(Comparator.comparingDouble(Component::value).reversed())
                    .limit(components)
                    .toList();
            Tensor loadings = Tensor.allocate(allocator, svd.rightVectors(0).type(), a.columns(), components, 1);
            for (int c = 0; c < components; c++) {
                column(loadings, c).copyFrom(column(svd.rightVectors(leading.get(c).slice), leading.get(c).index));
            }
            double norm = svd.error().norm();
            return new Tcam(
                    unit,
                    allocator,
                    execution,
                    mean,
                    loadings,
                    leading.stream().mapToInt(Component::slice).toArray(),
                    leading.stream()
                            .mapToDouble(c -> norm == 0 ? 0 : Math.pow(c.value / norm, 2))
                            .toArray());
        }
    }

    /** {@return each component's share of the squared norm of the centred tensor} */
    public double[] explained() {
        return explained.clone();
    }

    /** {@return features x components x 1, in columns of length 1} The entry of largest magnitude in each is real and positive. */
    public Tensor loadings() {
        return loadings;
    }

    /** {@return the transformed slice of each component, which gives its course over time} */
    public int[] slices() {
        return slices.clone();
    }

    /**
     * {@return the scores of the fitted subjects or of new ones: subjects x components x 1}
     *
     * @param subjects any number of them, with the features, the times and the type of the fitted ones
     */
    public Tensor scores(Tensor subjects) {
        if (subjects.columns() != mean.columns()
                || subjects.slices() != mean.slices()
                || subjects.type() != mean.type()) {
            throw new IllegalArgumentException("the subjects must be n x " + mean.columns() + " x " + mean.slices()
                    + " " + mean.type() + ", but are " + subjects);
        }
        Tensor scores = Tensor.allocate(allocator, loadings.type(), subjects.rows(), slices.length, 1);
        try (Arena arena = Arena.ofShared()) {
            TensorOps ops = TensorOps.of(arena, execution);
            Tensor hat = StarAlgebra.of(unit, arena, execution).forward(centred(subjects, mean, ops));
            for (int c = 0; c < slices.length; c++) {
                ops.facewiseProductInto(hat.slice(slices[c]), column(loadings, c), column(scores, c));
            }
        }
        return scores;
    }

    /**
     * {@return the subjects that some scores stand for: subjects x features x times, of the fitted type}
     *
     * @param scores as {@link #scores} gives them
     */
    public Tensor restore(Tensor scores) {
        if (scores.columns() != slices.length || scores.slices() != 1 || scores.type() != loadings.type()) {
            throw new IllegalArgumentException(
                    "the scores must be n x " + slices.length + " x 1 " + loadings.type() + ", but are " + scores);
        }
        try (Arena arena = Arena.ofShared()) {
            TensorOps ops = TensorOps.of(arena, execution);
            Tensor hat = Tensor.allocate(arena, scores.type(), scores.rows(), mean.columns(), unit.p()),
                    rows = ops.facewiseTranspose(loadings);
            Tensor term = Tensor.allocate(arena, scores.type(), scores.rows(), mean.columns(), 1);
            for (int c = 0; c < slices.length; c++) {
                ops.facewiseProductInto(column(scores, c), rows.range(Mode.ONE, c, c + 1), term);
                ops.combineInto(1, hat.slice(slices[c]), 1, term, hat.slice(slices[c]));
            }
            StarAlgebra star = StarAlgebra.of(unit, arena, execution);
            return TensorOps.of(allocator, execution)
                    .add(
                            mean.type().isComplex() ? star.back(hat) : star.backReal(hat),
                            mean.broadcast(Mode.ONE, scores.rows()));
        }
    }

    private static Tensor centred(Tensor a, Tensor mean, TensorOps ops) {
        return ops.subtract(a, mean.broadcast(Mode.ONE, a.rows()));
    }

    private static Tensor column(Tensor matrix, int index) {
        return matrix.range(Mode.TWO, index, index + 1);
    }
}
