package dev.starq.io.internal.local;

import dev.starq.formats.array.Shape;
import dev.starq.io.Codec;
import dev.starq.io.Compression;
import dev.starq.io.internal.compress.TransformChoice;
import dev.starq.io.internal.restore.Restoration;
import dev.starq.kernels.gemm.Gemm;
import dev.starq.kernels.svd.FacewiseSvd;

/** Tells the kernels how much arithmetic a header promises, so that they are compiled at once if that pays. */
final class WorkEstimate {

    /** A target that chooses p seldom needs fewer slices than this. */
    private static final int CHOSEN_SLICES = 32;

    /** Learning a transform seldom ends sooner. */
    private static final int LEARNING_ROUNDS = 10;

    private WorkEstimate() {}

    static void announceCompression(Shape folded, boolean complex, Compression how, int threads) {
        double area = (double) folded.size(0) * folded.size(1), n3 = folded.size(2);
        double side = Math.min(folded.size(0), folded.size(1)), p = likelySlices(folded, how);
        double fit = TransformChoice.isFitted(how) ? area * n3 * Math.min(n3, area) : 0;
        double transform = how.transformName().equals("identity") ? 0 : 2 * area * n3 * p;
        // Each slice takes a Gram matrix and its reduction. Chosen ranks are high, and take about as much again.
        double slices = p
                * (area * side + 2 * side * side * side)
                * (how.truncation().fixedRank().isEmpty() ? 2 : 1);
        // Measuring the error takes the transform back.
        double flops = (fit + (2 * transform + slices) * (TransformChoice.isLearned(how) ? LEARNING_ROUNDS : 1))
                * (complex ? 4 : 1);
        FacewiseSvd.WORKLOAD.expectJob(flops, threads);
    }

    /** Returns the bytes that the transformed slices of a compression are likely to take. */
    static long sliceBytes(Shape folded, boolean complex, Compression how) {
        long cells = how.codec() == Codec.WAVELET ? 0 : folded.count() / folded.size(2) * likelySlices(folded, how);
        return cells * Double.BYTES * (complex || TransformChoice.isComplex(how) ? 2 : 1);
    }

    private static int likelySlices(Shape folded, Compression how) {
        boolean chosen = how.truncation().fixedRank().isEmpty() && how.p().isEmpty() && TransformChoice.isFitted(how);
        return Math.min(TransformChoice.size(how, folded), chosen ? CHOSEN_SLICES : Integer.MAX_VALUE);
    }

    static void announceRestoration(Restoration array, int threads) {
        Gemm.WORKLOAD.expectJob(array.flops(), threads);
    }
}
