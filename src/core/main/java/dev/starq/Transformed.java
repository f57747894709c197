package dev.starq;

import dev.starq.kernels.dense.Norms;
import dev.starq.kernels.svd.FacewiseSvd;

/** A finite tensor together with its slices in the transform domain: where every decomposition starts. */
final class Transformed {

    /** The residual is measured in blocks of about this many elements. */
    private static final int BLOCK = 1 << 18;

    final Tensor input;
    final Domain domain;
    final Scratch scratch;
    final double norm;
    final Tensor hat;
    /** The norm of all p slices. */
    final double hatNorm;

    Transformed(Tensor a, Transform transform, Scratch scratch) {
        this.input = a;
        this.domain = Domain.of(transform, a.type());
        this.scratch = scratch;
        norm = Require.finite("the tensor", a, scratch.execution().quiet());
        hat = domain.forward(a, scratch);
        hatNorm = domain.norm(hat, scratch.execution().quiet());
        Require.that(Double.isFinite(hatNorm), "%s overflows under %s; scale it down", a, transform);
    }

    /**
     * The share of a squared norm that a difference of two such norms must reach to be trusted. The rounding of the
     * norms is then below a millionth of it, or a ten-thousandth in single precision.
     */
    static double trustedShare(ElementType type) {
        return type.element.isSingle() ? 1e-2 : 1e-8;
    }

    double relative(double absolute) {
        return norm == 0 ? 0 : absolute / norm;
    }

    double projectionError() {
        Transform transform = domain.transform();
        if (transform.size() == transform.length() || norm == 0) {
            return 0;
        }
        double kept = hatNorm * transform.backGain() / norm, lost = (1 - kept) * (1 + kept);
        return lost >= trustedShare(input.type()) ? Math.sqrt(lost) : distanceTo(hat);
    }

    /** The relative distance from the input to the tensor that has these slices. */
    double distanceTo(Tensor slices) {
        int width = Math.clamp(BLOCK / ((long) input.rows() * input.slices()), 1, input.columns());
        double[] norms = new double[Math.ceilDiv(input.columns(), width)];
        // Blocks are small, so one thread and a confined arena serve them best.
        Execution alone = Execution.onThreads(1);
        for (int b = 0; b < norms.length; b++) {
            int from = b * width, to = (int) Math.min((long) from + width, input.columns());
            try (Scratch local = new Scratch(alone)) {
                Tensor block = local.tensor(domain.resultType(), input.rows(), to - from, input.slices());
                domain.backInto(slices.range(Mode.TWO, from, to), 0, block, local);
                Compute.add(block, input.range(Mode.TWO, from, to), -1, 0, block, alone.quiet());
                norms[b] = Compute.norm(block, alone.quiet());
            }
        }
        return relative(Norms.of(norms, 0, norms.length));
    }

    double[][] values() {
        return FacewiseSvd.values(hat.batch(), scratch.execution().workers("singular values"));
    }

    double[][] estimatedValues() {
        return FacewiseSvd.estimateValues(hat.batch(), scratch.execution().workers("singular values"));
    }

    static double largest(double[][] values) {
        double largest = 0;
        for (double[] slice : values) {
            largest = Math.max(largest, slice[0]);
        }
        return largest;
    }

    /** Singular values up to this are rounding noise, of the transform or of the SVD. */
    double noise(double[][] values) {
        Transform transform = domain.transform();
        int size = Math.max(Math.max(input.rows(), input.columns()), transform.length());
        // The transform's rounding follows the whole input, even if little of it is in these slices.
        double typical = norm
                / transform.backGain()
                / Math.sqrt((double) Math.min(input.rows(), input.columns()) * transform.length());
        return size * input.type().epsilon() * Math.max(largest(values), typical);
    }
}
