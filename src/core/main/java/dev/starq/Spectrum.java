package dev.starq;

import dev.starq.kernels.dense.Norms;
import java.lang.foreign.SegmentAllocator;
import java.util.Arrays;
import java.util.stream.IntStream;

/** A finite tensor with its slices in the transform domain, wherever they lie, and the SVD that is made from them. */
abstract class Spectrum {

    final Domain domain;
    final int rows;
    final int columns;

    Spectrum(Domain domain, int rows, int columns) {
        this.domain = domain;
        this.rows = rows;
        this.columns = columns;
    }

    /** Returns the input, if it lies in memory. */
    abstract Tensor[] inputs();

    abstract double norm();

    /** Returns the norm of all p slices. */
    abstract double hatNorm();

    abstract double projectionError();

    /** Returns the singular values of each computed slice. */
    abstract double[][] values();

    /** Returns the norm of each computed slice. The array is not to be changed. */
    abstract double[] sliceNorms();

    /**
     * Returns the singular values of some slices, cheaply: their squares are right to rounding errors of the slice's largest.
     *
     * @param slices ascending
     * @param floor a slice gets no values if it shows early that none exceeds this
     */
    abstract double[][] estimatedValues(int[] slices, double floor);

    final double[][] estimatedValues() {
        return estimatedValues(IntStream.range(0, domain.count()).toArray(), 0);
    }

    /** Fills in the factors of the leading slices. Returns the norm of what each of them loses. */
    abstract double[] decompose(SliceFactors factors);

    /** Returns the distance from the tensor to the one that has these factors. */
    abstract double distanceTo(SliceFactors factors);

    /** Returns the {@linkplain Learning#correlation correlation} of all tubes with the slices that have these factors. */
    abstract Tensor correlation(SliceFactors factors);

    /** Returns the estimated values that a truncation keeps of each of the transform's slices that it uses. */
    final double[][] keptValues(Truncation truncation) {
        int[] ranks = ranks(truncation, projectionError());
        int[] used = IntStream.range(0, ranks.length).filter(i -> ranks[i] > 0).toArray();
        double[][] values = estimatedValues(used, 0), kept = new double[domain.sizeOf(ranks.length)][];
        Arrays.setAll(kept, k -> {
            int place = Arrays.binarySearch(used, domain.computed(k));
            return place < 0 ? new double[0] : Arrays.copyOf(values[place], ranks[used[place]]);
        });
        return kept;
    }

    final int[] ranks(Truncation truncation, double projection) {
        truncation.requireFits(rows, columns);
        return switch (truncation.kind) {
            case FULL, THIN -> SliceFactors.uniform(domain.count(), Math.min(rows, columns));
            case RANK -> SliceFactors.uniform(domain.count(), (int) truncation.target);
            case ENERGY, ERROR, RATIO -> RankSelection.choose(this, truncation, projection);
        };
    }

    final TensorSvd svd(Truncation truncation, SegmentAllocator allocator, Execution execution) {
        double projection = projectionError();
        int[] ranks = ranks(truncation, projection);
        SliceFactors factors = SliceFactors.allocate(
                domain.sliceType(),
                rows,
                columns,
                ranks,
                truncation.kind == Truncation.Kind.FULL,
                (type, n1, n2, n3) -> Tensor.result(allocator, type, n1, n2, n3, inputs()));
        Tensor[] vectors = factors.memory();
        Require.that(
                Require.areApart(vectors[0].span(), vectors[1].span()),
                "the allocator hands out the same memory twice");
        double[] tails = Arrays.copyOf(decompose(factors), domain.count());
        if (ranks.length < tails.length) {
            System.arraycopy(sliceNorms(), ranks.length, tails, ranks.length, tails.length - ranks.length);
        }
        ApproximationError error = domain.transform().isOrthogonal()
                ? errorOf(tails, ranks.length, projection)
                : measured(factors, projection);
        if (truncation.kind == Truncation.Kind.ERROR) {
            new ErrorTarget(this, truncation.target).requireMet(error.relative(), factors);
        }
        return new TensorSvd(domain.leading(ranks.length), factors, error, allocator, execution);
    }

    /** The way back ends in the span of the transform, so the two parts are still orthogonal. */
    private ApproximationError measured(SliceFactors factors, double projection) {
        double whole = relative(distanceTo(factors));
        return ApproximationError.of(
                norm(),
                projection == 0 ? whole : Math.sqrt(Math.max(0, (whole - projection) * (whole + projection))),
                projection);
    }

    /** Slices beyond the used ones leave the transform, so what they lose is projection error. */
    private ApproximationError errorOf(double[] tails, int used, double projection) {
        for (int i = 0; i < tails.length; i++) {
            tails[i] = relative(tails[i] * domain.transform().backGain()) * Math.sqrt(domain.weight(i));
        }
        double dropped = Norms.of(tails, used, tails.length);
        return ApproximationError.of(norm(), Norms.of(tails, 0, used), Math.hypot(projection, dropped));
    }

    final double relative(double absolute) {
        return norm() == 0 ? 0 : absolute / norm();
    }

    /** Returns the share of the projected energy that a singular value or a norm has. */
    final double share(double value) {
        return value == 0 ? 0 : value / hatNorm() * (value / hatNorm());
    }

    static double largest(double[][] values) {
        double largest = 0;
        for (double[] slice : values) {
            largest = Math.max(largest, slice.length == 0 ? 0 : slice[0]);
        }
        return largest;
    }
}
