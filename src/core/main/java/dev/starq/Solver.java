package dev.starq;

import dev.starq.kernels.lu.Cutoff;
import dev.starq.kernels.lu.FacewiseSolver;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Solves with the slices of a tensor. LU or QR does those that are clearly of full rank. The others get an SVD, which
 * decides by the cut-off. Both ways are backward stable: neither forms an inverse that it then multiplies by.
 */
final class Solver {

    private final Transformed data;
    private final Scratch scratch;
    private final Tolerance tolerance;
    private final boolean strict;

    /** @param strict whether a singular slice is an error */
    Solver(Transformed data, Tolerance tolerance, boolean strict) {
        this.data = data;
        this.scratch = data.scratch;
        this.tolerance = tolerance;
        this.strict = strict;
    }

    /** Overwrites the slices of x with the smallest least-squares solutions; for a null b, with the pseudo-inverses. */
    Tensor solveInto(@Nullable Tensor b, Tensor x) {
        Tensor a = data.hat;
        int[] open = IntStream.range(0, a.slices()).toArray();
        if (a.rows() == a.columns() || (a.rows() > a.columns() && b != null)) {
            Cutoff bound = tolerance.cutoff(
                    data, () -> Arrays.stream(data.sliceNorms()).max().orElse(0));
            open = FacewiseSolver.solve(
                    a.batch(),
                    b == null ? null : b.batch(),
                    x.batch(),
                    bound,
                    scratch.execution().workers("solving"));
        }
        if (open.length == a.slices()) {
            return bySvd(a, b, x, open);
        }
        if (open.length > 0) {
            Tensor some = scratch.tensor(x.type(), x.rows(), x.columns(), open.length);
            bySvd(gather(a, open), b == null ? null : gather(b, open), some, open);
            for (int i = 0; i < open.length; i++) {
                Compute.copy(
                        some.slice(i), x.slice(open[i]), scratch.execution().quiet());
            }
        }
        return x;
    }

    private Tensor bySvd(Tensor a, @Nullable Tensor b, Tensor x, int[] slices) {
        SliceFactors factors = SliceFactors.thin(a, scratch);
        double[][] values = factors.values();
        Cutoff cutoff = tolerance.cutoff(
                data, () -> Spectrum.largest(slices.length == data.domain.count() ? values : data.estimatedValues()));
        for (int i = 0; strict && i < slices.length; i++) {
            double least = values[i][values[i].length - 1], limit = cutoff.at(values[i][0]);
            if (least <= limit) {
                throw new ArithmeticException("slice " + data.domain.firstOf(slices[i])
                        + " is singular in the transform domain: its singular values run from " + values[i][0] + " to "
                        + least + ", and those up to " + limit + " count as 0");
            }
        }
        SliceFactors inverse =
                factors.adjoint().map((slice, value) -> value > cutoff.at(values[slice][0]) ? 1 / value : 0);
        return b == null ? inverse.multiplyInto(x, scratch) : inverse.applyInto(b, x, scratch);
    }

    private Tensor gather(Tensor all, int[] slices) {
        Tensor some = scratch.tensor(all.type(), all.rows(), all.columns(), slices.length);
        for (int i = 0; i < slices.length; i++) {
            Compute.copy(
                    all.slice(slices[i]), some.slice(i), scratch.execution().quiet());
        }
        return some;
    }
}
