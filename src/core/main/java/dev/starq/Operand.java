package dev.starq;

import dev.starq.Basis.Sums;
import dev.starq.kernels.lu.Cutoff;
import dev.starq.kernels.lu.FacewiseSolver;
import dev.starq.kernels.lu.LuFactors;
import java.lang.foreign.SegmentAllocator;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A tensor that {@link StarAlgebra#prepare} has transformed once, for use on the left of many products and solves. Each
 * method gives what the algebra's method of that name gives, to rounding, and throws what that throws.
 *
 * <p>The first solve with square slices factors them, and keeps their LU on the Java heap in double precision. Slices that are
 * not square, or within a few digits of singular, are factored in every call.
 *
 * <p>The transformed slices are a copy, so the tensor may change or be freed. They and all results live in the allocator
 * of the algebra. Threads may share an operand if that allocator allows it.
 */
public final class Operand {

    /** @param open the slices that have no LU */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Factors(@Nullable LuFactors[] lu, int[] open) {}

    private final StarAlgebra algebra;
    private final Domain domain;
    private final Tensor hat;
    private final double norm;
    private final AtomicReference<@Nullable Factors> kept;

    Operand(StarAlgebra algebra, Domain domain, Tensor hat, double norm) {
        this(algebra, domain, hat, norm, new AtomicReference<>());
    }

    private Operand(
            StarAlgebra algebra, Domain domain, Tensor hat, double norm, AtomicReference<@Nullable Factors> kept) {
        this.algebra = algebra;
        this.domain = domain;
        this.hat = hat;
        this.norm = norm;
        this.kept = kept;
    }

    /** {@return the same operand with results from another allocator} It is cheap to make one for each round of a loop. */
    public Operand withAllocator(SegmentAllocator other) {
        return new Operand(algebra.withAllocator(other), domain, hat, norm, kept);
    }

    /** {@return the star product of this with b} */
    public Tensor multiply(Tensor b) {
        requireRight(b, hat.columns());
        Tensor out = algebra.result(domain, hat.rows(), b.columns(), hat, b);
        multiplyInto(b, out);
        return out;
    }

    /** Writes {@link #multiply} into {@code out}. */
    public void multiplyInto(Tensor b, Tensor out) {
        requireRight(b, hat.columns());
        algebra.requireResult(domain, out, hat.rows(), b.columns(), hat, b);
        try (Scratch scratch = new Scratch(algebra.execution)) {
            domain.multiplyInto(hat, b, out, scratch);
        }
    }

    /**
     * {@return the x whose product with this square operand is b}
     *
     * @throws ArithmeticException if a slice is singular
     */
    public Tensor solve(Tensor b) {
        requireSquare();
        requireRight(b, hat.rows());
        return solve(b, algebra.result(domain, hat.columns(), b.columns(), hat, b), true);
    }

    /**
     * Writes {@link #solve} into {@code out}.
     *
     * @throws ArithmeticException if a slice is singular; nothing is written then
     */
    public void solveInto(Tensor b, Tensor out) {
        requireSquare();
        requireRight(b, hat.rows());
        algebra.requireResult(domain, out, hat.columns(), b.columns(), hat, b);
        solve(b, out, true);
    }

    /** {@return the smallest x that brings the product of this with x closest to b} */
    public Tensor leastSquares(Tensor b) {
        requireRight(b, hat.rows());
        return solve(b, algebra.result(domain, hat.columns(), b.columns(), hat, b), false);
    }

    /**
     * {@return for each of the p slices of this square operand, whether it is singular} If one is, {@link #solve} throws, and {@link
     * #leastSquares} still solves the others exactly.
     */
    public List<SliceStatus> status() {
        requireSquare();
        Require.open("the operand", hat);
        try (Scratch scratch = new Scratch(algebra.execution)) {
            Verdicts verdicts = new Verdicts(domain.count(), scratch);
            int[] open = factors(scratch).open;
            if (open.length > 0) {
                Transformed data = new Transformed(hat, norm, domain, hat, scratch);
                Cutoff cutoff = algebra.tolerance.cutoff(data, () -> Spectrum.largest(data.estimatedValues()));
                new Solver(hat, Solver.judge(cutoff, judge(false, scratch).equilibration(), verdicts), scratch)
                        .inverses(open);
            }
            return Arrays.stream(domain.unfold(i -> i))
                    .mapToObj(verdicts.finish()::get)
                    .toList();
        }
    }

    private Tensor solve(Tensor b, Tensor out, boolean strict) {
        Require.finite("b", b, algebra.execution.quiet());
        try (Scratch scratch = new Scratch(algebra.execution)) {
            Tensor right = domain.forward(b, Sums.PRECISE, scratch), x = domain.slicesFor(out, scratch);
            if (hat.rows() != hat.columns()) {
                return domain.finish(solver(false, scratch).solveInto(right, x), out, scratch);
            }
            Factors factors = factors(scratch);
            if (factors.open.length > 0) {
                solver(strict, scratch).solveInto(factors.open, right, x);
            }
            FacewiseSolver.solve(
                    factors.lu, hat.batch(), right.batch(), x.batch(), algebra.execution.workers("solving"));
            return domain.finish(x, out, scratch);
        }
    }

    private Solver solver(boolean strict, Scratch scratch) {
        return new Solver(hat, judge(strict, scratch), scratch);
    }

    private Solver.Judge judge(boolean strict, Scratch scratch) {
        return Solver.judge(new Transformed(hat, norm, domain, hat, scratch), algebra.tolerance, strict, true);
    }

    /** Threads that race make equal factors. */
    private Factors factors(Scratch scratch) {
        Factors factors = kept.get();
        if (factors == null) {
            @Nullable
            LuFactors[] lu = FacewiseSolver.factor(
                    hat.batch(), judge(false, scratch).bound(), algebra.execution.workers("factoring"));
            factors = new Factors(
                    lu, IntStream.range(0, lu.length).filter(i -> lu[i] == null).toArray());
            kept.set(factors);
        }
        return factors;
    }

    private void requireSquare() {
        if (hat.rows() != hat.columns()) {
            throw new IllegalArgumentException("solve needs square slices, not " + hat.rows() + "x" + hat.columns());
        }
    }

    private void requireRight(Tensor b, int rows) {
        Require.open("the operand", hat, "b", b);
        if (b.type() != domain.inputType() || b.rows() != rows) {
            throw new IllegalArgumentException(
                    "b must be " + domain.inputType() + " with " + rows + " rows, but is " + b);
        }
        algebra.requireOperand("b", b);
    }
}
