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

    /** With this few columns, reading A bounds the product, and {@link StreamTile} takes over on long columns. */
    private static final int STREAMING_COLS = 24;

    private static final int STREAMING_ROWS = 8 * TILE_ROWS;

    /** With more columns, so many tiles reuse a panel of A that an aligned copy without cache conflicts pays. */
    private static final int IN_PLACE_COLS = 48;

    private Blocking() {}

    static boolean packs(Matrix a, int cols) {
        return !a.isDirect() || a.element().parts() == 2 || a.rows() < LANES || cols > IN_PLACE_COLS;
    }

    /** Whether the columns of B are so short that a bulk copy of each would be mostly overhead. */
    static boolean isShort(Matrix b) {
        long height = b.rows() * b.element().parts();
        return b.isDirect() && height >= LANES && height <= 8L * LANES;
    }

    static boolean streams(Matrix a, int cols) {
        return cols <= STREAMING_COLS
                && a.rows() >= STREAMING_ROWS
                && a.isDirect()
                && a.element().parts() == 1;
    }
}
