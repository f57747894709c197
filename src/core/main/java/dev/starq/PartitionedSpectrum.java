package dev.starq;

import dev.starq.Basis.Sums;
import dev.starq.kernels.Workers;
import dev.starq.kernels.dense.Norms;
import dev.starq.kernels.eigen.Reduction;
import dev.starq.kernels.svd.FacewiseSvd;
import dev.starq.kernels.svd.KeptReductions;
import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A spectrum whose tubes and slices are visited in blocks. Each block runs the code that serves a whole tensor. */
final class PartitionedSpectrum extends Spectrum {

    /** The norms of some tubes, of each slice of their transforms, and of what the projection loses. */
    @SuppressWarnings("ArrayRecordComponent")
    private record TubeNorms(double input, double[] slices, double lost) implements Serializable {
        TubeNorms add(TubeNorms other) {
            Arrays.setAll(slices, k -> Math.hypot(slices[k], other.slices[k]));
            return new TubeNorms(Math.hypot(input, other.input), slices, Math.hypot(lost, other.lost));
        }
    }

    @SuppressWarnings("ArrayRecordComponent") // A message, never compared.
    private record Values(int first, double[][] values) implements Serializable {}

    @SuppressWarnings("ArrayRecordComponent")
    private record Triplets(int first, SliceFactors factors, double[] tails) implements Serializable {}

    /** The reduction of a smaller slice is not worth keeping. */
    private static final int LEAST_KEPT_SIDE = 64;

    private final PartitionedTensor input;
    private final PartitionedTensor.Slices<TubeNorms> slices;
    private final TubeNorms norms;

    private final double hatNorm;

    /** Kept, because they cost a pass. */
    private double @Nullable [][] exact;

    private final Map<Integer, double[]> estimated = new HashMap<>();

    /** No singular value of a slice exceeds that slice's ceiling. */
    private final double[] ceilings;

    private @Nullable KeptReductions reductions;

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
        ceilings = new double[domain.count()];
        Arrays.fill(ceilings, Double.POSITIVE_INFINITY);
        hatNorm = domain.norm(norms.slices);
        if (!Double.isFinite(norms.input) || !Double.isFinite(hatNorm)) {
            slices.close();
            throw new IllegalArgumentException("the norm of the tensor overflows; scale it down");
        }
    }

    private static TubeNorms transform(Domain domain, Block block, Tensor out) {
        double norm = block.requireFinite();
        try (Scratch scratch = Scratch.of(block)) {
            Tensor hat = domain.forwardInto(block.tensor(), out, Sums.PRECISE, scratch);
            double[] norms = Norms.ofEach(hat.batch(), Workers.of(1));
            double lost = Transformed.projectionError(block.tensor(), norm, domain, hat, domain.norm(norms));
            return new TubeNorms(norm, norms, norm * lost);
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
        return hatNorm;
    }

    @Override
    double projectionError() {
        return relative(norms.lost);
    }

    @Override
    double[][] values() {
        if (exact == null) {
            double[][] all = new double[domain.count()][];
            slices.forEach(
                    "singular values",
                    all.length,
                    block -> new Values(
                            block.origin(Mode.THREE),
                            FacewiseSvd.values(block.tensor().batch(), Workers.of(1))),
                    some -> System.arraycopy(some.values, 0, all, some.first, some.values.length));
            exact = all;
        }
        return exact;
    }

    @Override
    double[] sliceNorms() {
        return norms.slices;
    }

    @Override
    double[][] estimatedValues(int[] wanted, double floor) {
        int[] missing = Arrays.stream(wanted)
                .filter(k -> ceilings[k] > floor && !estimated.containsKey(k))
                .toArray();
        if (missing.length > 0) {
            KeptReductions kept = reductions();
            slices.forEach(
                    "singular values",
                    missing[missing.length - 1] + 1,
                    block -> estimate(block, missing, floor, kept),
                    some -> {
                        for (int i = 0; i < some.values.length; i++) {
                            if (some.values[i].length > 0) {
                                estimated.put(missing[some.first + i], some.values[i]);
                            } else {
                                ceilings[missing[some.first + i]] = floor;
                            }
                        }
                    });
        }
        return Arrays.stream(wanted)
                .mapToObj(k -> estimated.getOrDefault(k, new double[0]))
                .toArray(double[][]::new);
    }

    private @Nullable KeptReductions reductions() {
        if (reductions == null && Math.min(rows, columns) >= LEAST_KEPT_SIDE) {
            long each = Reduction.bytes(
                    Math.min(rows, columns), domain.sliceType().element.parts());
            reductions = new KeptReductions(slices.grantHeap((long) ((double) each * domain.count())) / each);
        }
        return reductions;
    }

    /** Returns the values of the wanted slices that lie in a block, and the place of the first in that list. */
    private static Values estimate(Block block, int[] wanted, double floor, @Nullable KeptReductions kept) {
        int origin = block.origin(Mode.THREE), first = place(wanted, origin);
        int[] own = Arrays.copyOfRange(
                wanted, first, place(wanted, origin + block.tensor().slices()));
        Arrays.setAll(own, i -> own[i] - origin);
        return new Values(
                first,
                FacewiseSvd.estimateValues(
                        block.tensor().batch(), own, floor, kept == null ? null : kept.from(origin), Workers.of(1)));
    }

    /** Returns how many of some ascending numbers lie below a bound. */
    private static int place(int[] ascending, int bound) {
        int found = Arrays.binarySearch(ascending, bound);
        return found >= 0 ? found : -found - 1;
    }

    @Override
    double[] decompose(SliceFactors factors) {
        int[] ranks = factors.ranks();
        boolean full = factors.isFull();
        KeptReductions kept = full ? null : reductions;
        double[] tails = new double[ranks.length];
        slices.forEach("slice SVDs", ranks.length, block -> decompose(block, ranks, full, kept), some -> {
            factors.put(some.first, some.factors);
            System.arraycopy(some.tails, 0, tails, some.first, some.tails.length);
        });
        return tails;
    }

    private static Triplets decompose(Block block, int[] ranks, boolean full, @Nullable KeptReductions kept) {
        Tensor hat = block.tensor();
        int first = block.origin(Mode.THREE);
        int[] own = Arrays.copyOfRange(ranks, first, first + hat.slices());
        SliceFactors factors = SliceFactors.allocate(hat.type(), hat.rows(), hat.columns(), own, full, Scratch::onHeap);
        return new Triplets(
                first, factors, factors.decompose(hat, kept == null ? null : kept.from(first), Workers.of(1)));
    }

    @Override
    double distanceTo(SliceFactors factors) {
        Domain used = domain.leading(factors.count());
        return input.<Double>reduce("measuring the error", block -> distance(block, used, factors), Math::hypot);
    }

    private static double distance(Block block, Domain domain, SliceFactors factors) {
        Tensor a = block.tensor();
        try (Scratch scratch = Scratch.of(block)) {
            Tensor hat = scratch.tensor(domain.sliceType(), a.rows(), a.columns(), domain.count());
            factors.multiplyInto(hat, block.origin(Mode.ONE), block.origin(Mode.TWO), scratch);
            return Transformed.distance(a, domain, hat);
        }
    }

    @Override
    Tensor correlation(SliceFactors factors) {
        return input.<PackedMatrix>reduce(
                        "learning the transform",
                        block -> {
                            try (Scratch scratch = Scratch.of(block)) {
                                return PackedMatrix.of(Learning.correlation(
                                        block.tensor(),
                                        block.origin(Mode.ONE),
                                        block.origin(Mode.TWO),
                                        factors,
                                        scratch));
                            }
                        },
                        (first, second) -> PackedMatrix.of(Learning.combined(1, first.unpack(), 1, second.unpack())))
                .unpack();
    }

    void close() {
        slices.close();
    }
}
