package dev.starq;

import dev.starq.kernels.Workers;
import dev.starq.kernels.dense.Norms;
import dev.starq.kernels.svd.FacewiseSvd;
import java.io.Serializable;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A spectrum whose tubes and slices are visited in blocks. Each block runs the code that serves a whole tensor. */
final class PartitionedSpectrum extends Spectrum {

    /** Those of the tubes, of their transforms, and of what the projection loses. */
    private record TubeNorms(double input, double hat, double lost) implements Serializable {
        TubeNorms add(TubeNorms other) {
            return new TubeNorms(
                    Math.hypot(input, other.input), Math.hypot(hat, other.hat), Math.hypot(lost, other.lost));
        }
    }

    @SuppressWarnings("ArrayRecordComponent") // A message, never compared.
    private record Values(int first, double[][] values) implements Serializable {}

    @SuppressWarnings("ArrayRecordComponent")
    private record Triplets(int first, SliceFactors factors, double[] tails) implements Serializable {}

    private final PartitionedTensor input;
    private final PartitionedTensor.Slices<TubeNorms> slices;
    private final TubeNorms norms;

    /** Kept, because each costs a pass. */
    private double @Nullable [][] exact;

    private double @Nullable [][] estimated;

    PartitionedSpectrum(PartitionedTensor a, Domain domain) {
        super(domain, a.size(Mode.ONE), a.size(Mode.TWO));
        input = a;
        slices = a.regroup(
                "transforming",
                domain.sliceType(),
                domain.count(),
                (block, out) -> transform(domain, block, out),
                TubeNorms::add);
        norms = slices.result();
        if (!Double.isFinite(norms.input) || !Double.isFinite(norms.hat)) {
            slices.close();
            throw new IllegalArgumentException("the norm of the tensor overflows; scale it down");
        }
    }

    private static TubeNorms transform(Domain domain, Block block, Tensor out) {
        double norm = block.requireFinite();
        try (Scratch scratch = Scratch.of(block)) {
            Transformed data = new Transformed(
                    block.tensor(), norm, domain, domain.forwardInto(block.tensor(), out, scratch), scratch);
            return new TubeNorms(norm, data.hatNorm(), norm * data.projectionError());
        }
    }

    @Override
    Tensor[] inputs() {
        return new Tensor[0];
    }

    @Override
    double norm() {
        return norms.input;
    }

    @Override
    double hatNorm() {
        return norms.hat;
    }

    @Override
    double projectionError() {
        return relative(norms.lost);
    }

    @Override
    double[][] values() {
        if (exact == null) {
            exact = collect(block -> FacewiseSvd.values(block.tensor().batch(), Workers.of(1)));
        }
        return exact;
    }

    @Override
    double[][] estimatedValues() {
        if (estimated == null) {
            estimated =
                    collect(block -> FacewiseSvd.estimateValues(block.tensor().batch(), Workers.of(1)));
        }
        return estimated;
    }

    private double[][] collect(PartitionedTensor.Task<double[][]> task) {
        double[][] all = new double[domain.count()][];
        slices.forEach(
                "singular values",
                all.length,
                block -> new Values(block.origin(Mode.THREE), task.run(block)),
                some -> System.arraycopy(some.values, 0, all, some.first, some.values.length));
        return all;
    }

    @Override
    double[] decompose(SliceFactors factors) {
        int[] ranks = factors.ranks();
        boolean full = factors.isFull();
        double[] tails = new double[domain.count()];
        slices.forEach("slice SVDs", ranks.length, block -> decompose(block, ranks, full), some -> {
            factors.put(some.first, some.factors);
            System.arraycopy(some.tails, 0, tails, some.first, some.tails.length);
        });
        for (int i = ranks.length; i < tails.length; i++) {
            double[] values = (exact != null ? exact : estimatedValues())[i];
            tails[i] = Norms.of(values, 0, values.length);
        }
        return tails;
    }

    private static Triplets decompose(Block block, int[] ranks, boolean full) {
        Tensor hat = block.tensor();
        int first = block.origin(Mode.THREE);
        int[] own = Arrays.copyOfRange(ranks, first, first + hat.slices());
        SliceFactors factors = SliceFactors.allocate(hat.type(), hat.rows(), hat.columns(), own, full, Scratch::onHeap);
        return new Triplets(first, factors, factors.decompose(hat, Workers.of(1)));
    }

    @Override
    double distanceTo(SliceFactors factors) {
        Domain shipped = domain;
        return input.<Double>reduce("measuring the error", block -> distance(block, shipped, factors), Math::hypot);
    }

    private static double distance(Block block, Domain domain, SliceFactors factors) {
        Tensor a = block.tensor();
        try (Scratch scratch = Scratch.of(block)) {
            Tensor hat = scratch.tensor(domain.sliceType(), a.rows(), a.columns(), domain.count());
            factors.multiplyInto(hat, block.origin(Mode.ONE), block.origin(Mode.TWO), scratch);
            return Transformed.distance(a, domain, hat);
        }
    }

    void close() {
        slices.close();
    }
}
