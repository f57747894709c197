package dev.starq.kernels.gemm;

import dev.starq.kernels.Batch;

/**
 * One thread's matrix product in one precision.
 *
 * <p>With tiles, every entry of C is one chain of multiply-adds that starts at zero and runs over k in order, or a {@link
 * ChunkedSum} of such chains. So blocking,
 * vector width and threads cannot change a bit of the result.
 */
interface Multiplier {

    /** Overwrites each C with A B. The Cs are small enough for the cache and overlap no input. */
    void multiply(Batch a, Batch b, Batch c);
}
