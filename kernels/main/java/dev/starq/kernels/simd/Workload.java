package dev.starq.kernels.simd;

import dev.starq.kernels.warmup.Heater;
import dev.starq.kernels.warmup.Kernel;
import java.util.List;

/** Kinds of work, each with the kernels that do most of its arithmetic, in the order in which it needs them. */
public enum Workload {
    PRODUCTS(UpdateTile.KERNEL),
    GRAM_MATRICES(DotTile.KERNEL, Axpy.KERNEL),
    DECOMPOSITIONS(
            DotTile.KERNEL,
            Axpy.KERNEL,
            Dot.KERNEL,
            UpdateTile.KERNEL,
            Combination.KERNEL,
            CombinationWithDots.KERNEL,
            SturmCount.KERNEL),
    ROTATIONS(Rotation.KERNEL),
    SMALL_DECOMPOSITIONS(LaneRotation.KERNEL, LaneNormalisation.KERNEL),
    SMALL_COMPLEX_DECOMPOSITIONS(ComplexLaneRotation.KERNEL, LaneNormalisation.KERNEL),
    FACTORISATIONS(UpdateTile.KERNEL, DotTile.KERNEL, Dot.KERNEL, Axpy.KERNEL),
    SMALL_FACTORISATIONS(LaneProduct.KERNEL),
    SMALL_COMPLEX_FACTORISATIONS(ComplexLaneProduct.KERNEL, LaneProduct.KERNEL),
    FOURIER(
            ButterflyOfFour.KERNEL,
            TapOut.KERNEL,
            TapIn.KERNEL,
            ButterflyOfTwo.KERNEL,
            ButterflyOfFive.KERNEL,
            ButterflyOfThree.KERNEL),
    AWKWARD_FOURIER(OddButterfly.KERNEL, Modulation.KERNEL);

    @SuppressWarnings("ImmutableEnumChecker") // The list is immutable; a kernel's state is the process's.
    private final List<Kernel> kernels;

    Workload(Kernel... kernels) {
        this.kernels = List.of(kernels);
    }

    /** That of QR or LU, for slices of so many parts that go in lanes or one by one. */
    public static Workload ofFactorisation(boolean inLanes, int parts) {
        return !inLanes ? FACTORISATIONS : parts == 1 ? SMALL_FACTORISATIONS : SMALL_COMPLEX_FACTORISATIONS;
    }

    public List<Kernel> kernels() {
        return kernels;
    }

    /** Announces one stage of so many operations, which starts now. */
    public void expectStage(double flops, int threads) {
        Heater.expectStage(kernels, Heater.TWIN_NANOS_PER_FLOP * flops / threads);
    }

    /** Announces all stages of a job, as early as their size is known. */
    public void expectJob(double flops, int threads) {
        Heater.expectJob(kernels, flops, threads);
    }
}
