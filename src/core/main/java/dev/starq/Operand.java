package dev.starq;

import java.lang.foreign.SegmentAllocator;

/**
 * A tensor that {@link StarAlgebra#prepare} has transformed once, for use on the left of many products and solves. Each
 * method gives what the algebra's method of that name gives, to rounding, and throws what that throws.
 *
 * <p>The transformed slices are a copy, so the tensor may change or be freed. They and all results live in the allocator
 * of the algebra. Threads may share an operand if that allocator allows it.
 */
public final class Operand {

    private final StarAlgebra algebra;
    private final Domain domain;
    private final Tensor hat;
    private final double norm;

    Operand(StarAlgebra algebra, Domain domain, Tensor hat, double norm) {
        this.algebra = algebra;
        this.domain = domain;
        this.hat = hat;
        this.norm = norm;
    }

    /** {@return the same operand with results from another allocator} It is cheap to make one for each round of a loop. */
    public Operand withAllocator(SegmentAllocator other) {
        return new Operand(algebra.withAllocator(other), domain, hat, norm);
    }

    /** {@return the star product of this with b} */
    public Tensor multiply(Tensor b) {
        requireRight(b, hat.columns());
        return algebra.multiply(domain, hat, b);
    }

    /**
     * {@return the x whose product with this square operand is b}
     *
     * @throws ArithmeticException if a slice is singular
     */
    public Tensor solve(Tensor b) {
        Require.that(hat.rows() == hat.columns(), "solve needs square slices, not %dx%d", hat.rows(), hat.columns());
        return solve(b, true);
    }

    /** {@return the smallest x that brings the product of this with x closest to b} */
    public Tensor leastSquares(Tensor b) {
        return solve(b, false);
    }

    private Tensor solve(Tensor b, boolean strict) {
        requireRight(b, hat.rows());
        return algebra.solve(scratch -> new Transformed(hat, norm, domain, hat, scratch), b, strict);
    }

    private void requireRight(Tensor b, int rows) {
        Require.open("the operand", hat, "b", b);
        Require.that(
                b.type() == domain.inputType() && b.rows() == rows,
                "b must be %s with %d rows, but is %s",
                domain.inputType(),
                rows,
                b);
    }
}
