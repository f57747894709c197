package dev.starq.kernels.gemm;

/** The ways in which a kernel reads A. All give the same bits. */
enum Reading {
    /** The tiles read native memory where it lies. */
    DIRECT,
    /** The staged tile reads a copy in an array. This is for processors with 16 vector registers. */
    STAGED,
    /** The strip reads a few columns at a time, which is all that the hardware prefetcher follows in distant memory. */
    STREAMED
}
