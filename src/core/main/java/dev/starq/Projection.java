package dev.starq;

import dev.starq.Basis.Sums;
import dev.starq.kernels.Workers;

/** Splits new lateral slices into their coefficients on the left vectors of an SVD, and the rest. */
final class Projection {

    private Projection() {}

    /** @param height the rows of the coefficients, of which those beyond the rank of a slice are zero */
    static void run(
            Domain domain,
            SliceFactors factors,
            int height,
            Tensor b,
            Tensor coefficients,
            Tensor residual,
            Execution execution) {
        requireLateral(domain, factors.rows(), b, execution);
        Tensor u = factors.memory()[0], v = factors.memory()[1];
        Require.open("the factors", u);
        Require.output("the coefficients", coefficients, domain.resultType(), height, b.columns(), b.slices(), b, u, v);
        Require.output(
                "the residual",
                residual,
                domain.resultType(),
                b.rows(),
                b.columns(),
                b.slices(),
                b,
                u,
                v,
                coefficients);
        execution.requireApart("the coefficients", coefficients);
        execution.requireApart("the residual", residual);
        Workers workers = execution.quiet();
        try (Scratch scratch = new Scratch(execution)) {
            Tensor hat = domain.forward(asInput(domain, b, scratch), Sums.FAST, scratch), fit = scratch.like(hat);
            Tensor own = scratch.tensor(hat.type(), height, b.columns(), hat.slices());
            if (factors.total() < (long) height * factors.count()) {
                Compute.zero(own, workers);
            }
            factors.project(hat, own, fit, workers);
            domain.backInto(own, 0, coefficients, scratch);
            Compute.combine(1, b, -1, domain.backInto(fit, 0, residual, scratch), residual, workers);
        }
    }

    static void requireLateral(Domain domain, int rows, Tensor b, Execution execution) {
        Require.filled("the slices", b);
        execution.requireApart("the slices", b);
        int length = domain.transform().length();
        boolean real = !domain.inputType().isComplex();
        if (b.rows() != rows || b.slices() != length || (real && b.type().isComplex())) {
            throw new IllegalArgumentException(
                    "the slices must be " + (real ? "real and " : "") + rows + " x m x " + length + ", but are " + b);
        }
    }

    static Tensor asInput(Domain domain, Tensor b, Scratch scratch) {
        return b.type() == domain.inputType() ? b : scratch.copy(b, domain.inputType());
    }
}
