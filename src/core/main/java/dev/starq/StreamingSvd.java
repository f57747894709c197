package dev.starq;

import dev.starq.Basis.Sums;
import dev.starq.kernels.Workers;
import dev.starq.kernels.dense.Entrywise;
import dev.starq.kernels.qr.FacewiseQr;
import dev.starq.kernels.svd.FacewiseSvd;
import java.lang.foreign.SegmentAllocator;
import org.jspecify.annotations.Nullable;

/**
 * A star-Q SVD that takes in new lateral slices, at a cost that does not grow with the number seen. The transform stays fixed.
 * {@link TensorSvd#stream} starts one.
 *
 * <p>Each update is the truncated SVD of U S beside the new slices, so U is as orthonormal after any number of updates as after
 * one. Without truncation, the result is the SVD of all slices together, to rounding.
 *
 * <p>It holds its factors on the Java heap in double precision, and belongs to no arena. It is mutable, and for one thread at a
 * time. An update that throws changes nothing.
 */
public final class StreamingSvd {

    private final Domain domain, wide;
    private final int rank;
    private final Execution execution;
    private final @Nullable RightHistory history;

    /** The last SVD, whose right vectors are those of the matrix that it decomposed, and room for the next. */
    private SliceFactors factors;

    private @Nullable SliceFactors spare;

    /** The norm of all slices seen, and those of what the truncations and the transform have lost. */
    private double norm, truncated, projected;

    StreamingSvd(
            Domain domain,
            SliceFactors start,
            ApproximationError error,
            int rank,
            boolean keepsV,
            Execution execution) {
        this.domain = domain;
        this.rank = rank;
        this.execution = execution;
        wide = Domain.of(domain.transform(), domain.inputType().wide());
        norm = error.norm();
        truncated = error.truncation() * norm;
        projected = error.projection() * norm;
        int width = Math.max(1, start.largestRank());
        factors = allocate(start.rows(), width, width);
        Tensor left = Scratch.onHeap(wide.sliceType(), start.rows(), width, domain.count());
        Tensor right = Scratch.onHeap(wide.sliceType(), keepsV ? start.columns() : 0, width, domain.count());
        for (int k = 0; k < domain.count(); k++) {
            int own = start.rank(k);
            left.slice(k).range(Mode.TWO, 0, own).copyFrom(start.left(k).range(Mode.TWO, 0, own));
            right.slice(k)
                    .range(Mode.TWO, 0, own)
                    .copyFrom(start.right(k).range(Mode.TWO, 0, own).range(Mode.ONE, 0, right.rows()));
            System.arraycopy(start.values(k), 0, factors.allValues(), k * width, own);
        }
        factors.allLeft().copyFrom(left);
        history = keepsV
                ? new RightHistory(completed(right, Scratch.onHeap(right.type(), right.rows(), width, right.slices())))
                : null;
    }

    /** Takes in lateral slices, and forgets nothing: {@link #update(Tensor, double)} with a factor of 1. */
    public void update(Tensor slices) {
        update(slices, 1);
    }

    /**
     * Multiplies all slices seen so far by a factor, and takes in new ones.
     *
     * @param slices n1 x m x n3, of either precision; complex only if the decomposed tensor was
     * @param forgetting from 0 to 1; with 0.99, a slice has half of its weight after 69 updates
     * @throws IllegalArgumentException for a wrong shape, type or factor, and for NaN and infinity
     */
    public void update(Tensor slices, double forgetting) {
        Projection.requireLateral(domain, factors.rows(), slices, execution);
        Require.that(
                forgetting >= 0 && forgetting <= 1, "the forgetting factor must be from 0 to 1, but is %s", forgetting);
        int width = factors.rank(0), columns = Math.addExact(width, slices.columns()), kept = Math.min(rank, columns);
        Workers workers = execution.quiet();
        double added = Require.finite("the slices", slices, workers);
        try (Scratch scratch = new Scratch(execution)) {
            Tensor b = Projection.asInput(wide, slices, scratch);
            Tensor both = scratch.tensor(wide.sliceType(), b.rows(), columns, wide.count());
            Tensor old = both.range(Mode.TWO, 0, width),
                    hat = wide.forwardInto(b, both.range(Mode.TWO, width, columns), Sums.PRECISE, scratch);
            Entrywise.scaleColumns(factors.allLeft().batch(), factors.allValues(), 0, old.batch());
            if (forgetting < 1) {
                Compute.scale(old, forgetting, 0, old, workers);
            }
            double hatNorm = wide.norm(hat, workers);
            Require.that(Double.isFinite(hatNorm), "%s overflows under %s; scale it down", b, domain.transform());
            double outside = added * Transformed.projectionError(b, added, wide, hat, hatNorm);

            SliceFactors next = spare != null && spare.columns() == columns && spare.rank(0) == kept
                    ? spare
                    : allocate(b.rows(), columns, kept);
            double dropped = wide.norm(next.decompose(both, execution.workers("slice SVDs")));
            if (history != null) {
                history.append(next.allRight(), workers);
            }
            spare = factors;
            factors = next;
            norm = faded(norm, forgetting, added);
            projected = faded(projected, forgetting, outside);
            truncated = faded(
                    truncated,
                    forgetting,
                    domain.transform().isOrthogonal()
                            ? dropped * domain.transform().backGain()
                            : Double.NaN);
        }
    }

    /**
     * Splits lateral slices as {@link TensorSvd#projectInto} does, without taking them in.
     *
     * @param coefficients with as many rows as the rank that this was started with; those beyond the slices seen are zero
     * @throws IllegalArgumentException for a wrong shape or type, or if the tensors overlap
     */
    public void projectInto(Tensor slices, Tensor coefficients, Tensor residual) {
        Projection.run(domain, factors, rank, slices, coefficients, residual, execution);
    }

    /**
     * {@return the present SVD, as a copy in an allocator} Its error is the true one of all slices seen, each at its weight; it is NaN
     * if that of the start was, or if the transform is not orthogonal.
     *
     * <p>If V is not kept, it is the SVD of U * S, whose V is the identity. That can still project, stream and be saved.
     */
    public TensorSvd snapshot(SegmentAllocator allocator) {
        int width = factors.rank(0);
        SliceFactors copy = SliceFactors.allocate(
                domain.sliceType(),
                factors.rows(),
                history == null ? width : history.rows(),
                factors.ranks(),
                false,
                (type, n1, n2, n3) -> Tensor.allocate(allocator, type, n1, n2, n3));
        System.arraycopy(factors.allValues(), 0, copy.allValues(), 0, factors.total());
        completed(factors.allLeft(), copy.allLeft());
        if (history == null) {
            copy.allRight().setAll((i, j, _) -> i == j ? 1 : 0);
        } else {
            completed(history.vectors(execution.quiet()), copy.allRight());
            FacewiseSvd.orient(copy.allLeft().batch(), copy.allRight().batch());
        }
        ApproximationError error = norm == 0
                ? ApproximationError.of(0, 0, 0)
                : ApproximationError.of(norm, truncated / norm, projected / norm);
        return new TensorSvd(domain, copy, error, allocator, execution);
    }

    private SliceFactors allocate(int rows, int columns, int kept) {
        return SliceFactors.allocate(
                wide.sliceType(), rows, columns, SliceFactors.uniform(wide.count(), kept), false, Scratch::onHeap);
    }

    /** Writes nearly orthonormal columns as orthonormal ones, which also replaces columns of zeros. */
    private Tensor completed(Tensor vectors, Tensor out) {
        Tensor r = Scratch.onHeap(vectors.type(), vectors.columns(), vectors.columns(), vectors.slices());
        FacewiseQr.decompose(vectors.batch(), out.batch(), r.batch(), execution.quiet());
        return out;
    }

    /** What is forgotten whole is gone, even if it was not known. */
    private static double faded(double old, double forgetting, double added) {
        return forgetting == 0 ? added : Math.hypot(forgetting * old, added);
    }
}
