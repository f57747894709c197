package dev.starq;

import dev.starq.Basis.Sums;
import dev.starq.kernels.dense.Norms;
import dev.starq.kernels.svd.FacewiseSvd;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A spectrum in memory. */
final class Transformed extends Spectrum {

    /** The residual is measured in blocks of about this many elements. */
    private static final int BLOCK = 1 << 18;

    final Scratch scratch;
    final Tensor hat;

    private final Tensor input;
    private final double norm;
    private final double hatNorm;
    private double @Nullable [] sliceNorms;

    Transformed(Tensor a, double norm, Domain domain, Tensor hat, Scratch scratch) {
        super(domain, a.rows(), a.columns());
        this.input = a;
        this.norm = norm;
        this.hat = hat;
        this.scratch = scratch;
        hatNorm = domain.changesNothing()
                ? norm
                : domain.norm(hat, scratch.execution().quiet());
        Require.that(Double.isFinite(hatNorm), "%s overflows under %s; scale it down", a, domain.transform());
    }

    static Transformed of(Tensor a, Transform transform, Scratch scratch) {
        Domain domain = Domain.of(transform, a.type());

        double norm = Require.finite("the tensor", a, scratch.execution().quiet());
        return new Transformed(a, norm, domain, domain.forward(a, Sums.PRECISE, scratch), scratch);
    }

    /**
     * Returns the share of a squared norm that a difference of two such norms must reach to be trusted. The rounding of the
     * norms is then below a millionth of it, or a ten-thousandth in single precision.
     */
    static double trustedShare(ElementType type) {
        return type.element.isSingle() ? 1e-2 : 1e-7;
    }

    @Override
    Tensor[] inputs() {
        return new Tensor[] {input};
    }

    @Override
    double norm() {
        return norm;
    }

    @Override
    double hatNorm() {
        return hatNorm;
    }

    @Override
    double projectionError() {
        return projectionError(input, norm, domain, hat, hatNorm);
    }

    /** Returns the share of a tensor's norm that is lost on the way to these slices. */
    static double projectionError(Tensor a, double norm, Domain domain, Tensor hat, double hatNorm) {
        Transform transform = domain.transform();
        if (transform.keepsAll() || norm == 0) {
            return 0;
        }
        double kept = hatNorm * transform.backGain() / norm, lost = (1 - kept) * (1 + kept);
        return transform.isOrthogonal() && lost >= trustedShare(a.type())
                ? Math.sqrt(lost)
                : distance(a, domain, hat) / norm;
    }

    @Override
    double[][] values() {
        return FacewiseSvd.values(hat.batch(), scratch.execution().workers("singular values"));
    }

    @Override
    double[] sliceNorms() {
        if (sliceNorms == null) {
            sliceNorms = Norms.ofEach(hat.batch(), scratch.execution().quiet());
        }
        return sliceNorms;
    }

    @Override
    double[][] estimatedValues(int[] slices, double floor) {
        return FacewiseSvd.estimateValues(
                hat.batch(), slices, floor, null, scratch.execution().workers("singular values"));
    }

    @Override
    double[] decompose(SliceFactors factors) {
        return factors.decompose(
                hat.range(Mode.THREE, 0, factors.count()), scratch.execution().workers("slice SVDs"));
    }

    @Override
    double distanceTo(SliceFactors factors) {
        Tensor slices = scratch.tensor(hat.type(), rows, columns, factors.count());
        return distance(input, domain.leading(factors.count()), factors.multiplyInto(slices, scratch));
    }

    @Override
    Tensor correlation(SliceFactors factors) {
        return Learning.correlation(input, 0, 0, factors, scratch);
    }

    /** Returns the slices as Hermitian ones, for which a failure throws. */
    Hermitian hermitian() {
        Require.that(rows == columns, "a Hermitian tensor has square slices, but a is %s", input);
        Hermitian.Failures failures = (slice, status, reason) -> {
            String message = "slice " + domain.firstOf(slice) + " in the transform domain " + reason;
            throw status == SliceStatus.NOT_HERMITIAN
                    ? new IllegalArgumentException(message)
                    : new ArithmeticException(message);
        };
        return new Hermitian(
                hat,
                Tolerance.rounding(this),
                hatNorm / Math.sqrt(domain.transform().p()),
                failures,
                scratch);
    }

    /** Overwrites {@code out} with the slices at lowered singular values. Returns those that are still positive. */
    double[][] shrinkInto(double tau, Tensor out) {
        if (!FacewiseSvd.isSmall(hat.batch())) {
            return FacewiseSvd.shrink(
                    hat.batch(), tau, out.batch(), scratch.execution().workers("slice SVDs"));
        }
        SliceFactors shrunk = SliceFactors.thin(hat, scratch).map((_, value) -> Math.max(0, value - tau));
        shrunk.multiplyInto(out, scratch);
        return Arrays.stream(shrunk.values())
                .map(values -> Arrays.stream(values).filter(value -> value > 0).toArray())
                .toArray(double[][]::new);
    }

    /** Returns the distance from a tensor to the one that has these slices. */
    static double distance(Tensor a, Domain domain, Tensor slices) {
        int width = Math.clamp(BLOCK / ((long) a.rows() * a.slices()), 1, a.columns());
        double[] norms = new double[Math.ceilDiv(a.columns(), width)];
        // Blocks are small, so one thread and a confined arena serve them best.
        Execution alone = Execution.onThreads(1);
        for (int b = 0; b < norms.length; b++) {
            int from = b * width, to = (int) Math.min((long) from + width, a.columns());
            try (Scratch local = new Scratch(alone)) {
                Tensor block = local.tensor(domain.resultType(), a.rows(), to - from, a.slices());
                domain.backInto(slices.range(Mode.TWO, from, to), 0, block, local);
                Compute.add(block, a.range(Mode.TWO, from, to), -1, 0, block, alone.quiet());
                norms[b] = Compute.norm(block, alone.quiet());
            }
        }
        return Norms.of(norms, 0, norms.length);
    }
}
