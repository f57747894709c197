package dev.starq.kernels.f64;

import dev.starq.kernels.Matrix;
import dev.starq.kernels.Platform;

/** The block sizes of {@link VectorGemm}, with their reasons. */
final class Blocking {

    static final int VECTOR_BYTES = Platform.VECTOR_BITS / Byte.SIZE;
    static final int LANES = VECTOR_BYTES / Double.BYTES;

    /** 4 x 6 sums, 4 vectors of A and 1 of B take 29 of 32 registers; 2 x 6 take 15 of 16. */
    static final int TILE_VECTORS = Platform.MANY_REGISTERS ? 4 : 2;

    static final int TILE_ROWS = TILE_VECTORS * LANES;
    static final int TILE_COLS = 6;

    /** A tile one vector high needs this many sums to keep two FMA units of latency 4 busy. */
    static final int EDGE_COLS = 8;

    /** The rows of B packed at a time. C is read and written once for each such block. */
    static final int DEPTH = 256;

    /** A constant, so that B needs one address register; off a power of two, so that its columns share no set. */
    static final int B_STRIDE = DEPTH + 8;

    /** With this few columns the product is bound by reading A. */
    private static final int STREAMING_COLS = 4 * TILE_COLS;

    /** From this height on, each column of A is a stream that the hardware prefetcher can follow. */
    private static final int STREAMING_BYTES = 4096;

    private Blocking() {}

    /** How many columns of A to walk down side by side. Prefetchers follow only a few streams at once. */
    static int streams(Matrix a, int cols) {
        if (!isStreamed(a, cols)) {
            return DEPTH;
        }
        return cols <= TILE_COLS ? Integer.getInteger("s1", 8) : Integer.getInteger("s2", 16);
    }

    /** Copying a panel of A pays when many tiles reuse it, since the copy is aligned and has no cache conflicts. */
    static boolean packs(Matrix a, int cols) {
        return !isStreamed(a, cols) && cols > Integer.getInteger("pk", 48);
    }

    private static boolean isStreamed(Matrix a, int cols) {
        return cols <= Integer.getInteger("sc", STREAMING_COLS)
                && a.isDirect()
                && a.rows() * a.element().bytes() >= STREAMING_BYTES;
    }
}
