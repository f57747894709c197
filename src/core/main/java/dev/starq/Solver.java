package dev.starq;

import dev.starq.kernels.Workers;
import dev.starq.kernels.lu.Cutoff;
import dev.starq.kernels.lu.FacewiseSolver;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Solves with the slices of a tensor. LU or QR does those that are clearly of full rank. The others get an SVD, which
 * decides by the cut-off. Both ways are backward stable: neither forms an inverse that it then multiplies by. A slice that the cut-off rejects may still pass its {@link Equilibration}.
 */
final class Solver {

    /** Says which singular values count as zero, and hears of the slices that have one. */
    interface Judge {

        /** Returns a bound that is at least the cut-off, and cheap to compute. */
        Cutoff bound();

        /** Returns the cut-off, given the singular values of some slices. */
        Cutoff cutoff(double[][] values);

        /** Returns null if the cut-off has the last word. */
        @Nullable
        Equilibration equilibration();

        /** Hears of a singular slice. It may throw. */
        void singular(int slice, double largest, double least, double limit);
    }

    private final Tensor a;
    private final Judge judge;
    private final Scratch scratch;

    /** The inverses of the slices that are regular only once their rows and columns are scaled. */
    private final Map<Integer, Tensor> equilibrated = new HashMap<>();

    Solver(Tensor a, Judge judge, Scratch scratch) {
        this.a = a;
        this.judge = judge;
        this.scratch = scratch;
    }

    /**
     * Judges the slices of a transformed tensor together.
     *
     * @param strict whether a singular slice is an error
     * @param solving false for a pseudo-inverse, which must agree with the multirank
     */
    static Judge judge(Transformed data, Tolerance tolerance, boolean strict, boolean solving) {
        return new Judge() {
            @Override
            public @Nullable Equilibration equilibration() {
                return solving && tolerance.share().isEmpty() ? Equilibration.of(data) : null;
            }

            @Override
            public Cutoff bound() {
                return tolerance.cutoff(
                        data, () -> Arrays.stream(data.sliceNorms()).max().orElse(0));
            }

            @Override
            public Cutoff cutoff(double[][] values) {
                return tolerance.cutoff(
                        data,
                        () -> Spectrum.largest(values.length == data.domain.count() ? values : data.estimatedValues()));
            }

            @Override
            public void singular(int slice, double largest, double least, double limit) {
                if (strict) {
                    throw new ArithmeticException("slice " + data.domain.firstOf(slice)
                            + " is singular in the transform domain: its singular values run from " + largest + " to "
                            + least + ", and those up to " + limit + " count as 0; withTolerance sets another limit");
                }
            }
        };
    }

    /** Judges each slice on its own, and fails the singular ones. */
    static Judge judge(Cutoff each, @Nullable Equilibration equilibration, Verdicts verdicts) {
        return new Judge() {
            @Override
            public @Nullable Equilibration equilibration() {
                return equilibration;
            }

            @Override
            public Cutoff bound() {
                return each;
            }

            @Override
            public Cutoff cutoff(double[][] values) {
                return each;
            }

            @Override
            public void singular(int slice, double largest, double least, double limit) {
                verdicts.fail(slice, SliceStatus.SINGULAR);
            }
        };
    }

    /** Overwrites the slices of x with the smallest least-squares solutions; for a null b, with the pseudo-inverses. */
    Tensor solveInto(@Nullable Tensor b, Tensor x) {
        boolean direct = a.rows() == a.columns() || (a.rows() > a.columns() && b != null);
        int[] open = direct
                ? FacewiseSolver.solve(
                        a.batch(),
                        b == null ? null : b.batch(),
                        x.batch(),
                        judge.bound(),
                        scratch.execution().workers("solving"))
                : IntStream.range(0, a.slices()).toArray();
        return solveInto(open, b, x);
    }

    /** Solves with some of the slices, by their SVDs. */
    Tensor solveInto(int[] slices, @Nullable Tensor b, Tensor x) {
        if (slices.length == a.slices()) {
            apply(inverses(slices), b, x);
        } else if (slices.length > 0) {
            Tensor some = scratch.tensor(x.type(), x.rows(), x.columns(), slices.length);
            apply(inverses(slices), b == null ? null : gather(b, slices), some);
            for (int i = 0; i < slices.length; i++) {
                Compute.copy(
                        some.slice(i), x.slice(slices[i]), scratch.execution().quiet());
            }
        }
        equilibrated.forEach((slice, inverse) -> {
            Tensor solution = b == null
                    ? inverse
                    : Compute.multiply(
                            inverse.batch(),
                            b.slice(slice).batch(),
                            Matrices.like(x, x.rows(), x.columns()),
                            Workers.ALONE);
            Compute.copy(solution, x.slice(slice), Workers.ALONE);
        });
        return x;
    }

    private Tensor apply(SliceFactors inverses, @Nullable Tensor b, Tensor x) {
        return b == null ? inverses.multiplyInto(x, scratch) : inverses.applyInto(b, x, scratch);
    }

    /** Returns the pseudo-inverses of some slices. */
    SliceFactors inverses(int[] slices) {
        SliceFactors factors = SliceFactors.thin(slices.length == a.slices() ? a : gather(a, slices), scratch);
        double[][] values = factors.values();
        Cutoff cutoff = judge.cutoff(values);
        Equilibration equilibration = judge.equilibration();
        for (int i = 0; i < slices.length; i++) {
            double least = values[i][values[i].length - 1], limit = cutoff.at(values[i][0]);
            Tensor inverse =
                    least <= limit && equilibration != null ? equilibration.inverse(slices[i], values[i]) : null;
            if (inverse != null) {
                equilibrated.put(slices[i], inverse);
            } else if (least <= limit) {
                judge.singular(slices[i], values[i][0], least, limit);
            }
        }
        return factors.adjoint().map((slice, value) -> value > cutoff.at(values[slice][0]) ? 1 / value : 0);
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
