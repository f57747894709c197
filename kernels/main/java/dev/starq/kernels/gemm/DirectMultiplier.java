package dev.starq.kernels.gemm;

import dev.starq.kernels.Batch;

/** A {@link Multiplier} with the same bits whose kernels may not be compiled yet. */
interface DirectMultiplier {

    /** Overwrites the leading Cs with A B, for as long as its kernels allow. Returns how many those are. */
    long multiplyLeading(Batch a, Batch b, Batch c);
}
