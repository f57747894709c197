package dev.starq.kernels.gemm;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Matrix;
import dev.starq.kernels.platform.Platform;

/** The block sizes of {@link DoubleDirectGemm}, with their reasons. */
final class DoubleBlocking {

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

    /** {@link DoubleSmallGemm} holds up to this many columns of A in registers. */
    static final int SMALL_DEPTH = Math.min(8, LANES);

    /** {@link DoubleStreamTile} reads few enough columns of A at once for the hardware prefetcher. */
    static final int STREAM_DEPTH = 8;

    /** With this few columns, reading A bounds the product, and {@link DoubleStreamTile} takes over on long columns. */
    private static final int STREAMING_COLS = 24;

    private static final int STREAMING_ROWS = 8 * TILE_ROWS;

    /** With more columns, so many tiles reuse a panel of A that an aligned copy without cache conflicts pays. */
    private static final int IN_PLACE_COLS = 48;

    /** Up to this height, {@link DoubleColumnTile} finds the next columns of A near enough to run through all of them. */
    static final int SHORT_COLUMN = 256;

    /** Up to this inner size, a wide tile spends more on its call than on multiplying. */
    private static final int SHALLOW = 2;

    private DoubleBlocking() {}

    static boolean byColumns(Matrix a, int cols) {
        return a.isDirect() && (cols == 1 || a.cols() <= SHALLOW);
    }

    static boolean packs(Matrix a, int cols) {
        // Short vectors seldom cross cache lines, so a small A serves as it is, unless its columns share cache sets.
        boolean serves =
                !Platform.MANY_REGISTERS && a.colBytes() < 1536 && a.colBytes() % 256 != 0 && a.cols() <= DEPTH;
        return !a.isDirect() || a.element().parts() == 2 || a.rows() < LANES || (cols > IN_PLACE_COLS && !serves);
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

    /** How many of the slices go to {@link DoubleSmallGemm} or {@link DoubleFourByFour}: none, or all but the last few, from which a vector would spill out. */
    static long smallShare(Batch a, Batch b, Batch c) {
        if (!isSmall(a, c) || !isOneRun(a) || !isOneRun(b) || !isOneRun(c)) {
            return 0;
        }
        if (isFourByFour(a, c)) {
            return c.count();
        }
        long smallest = Math.min(c.rows() * Math.min(c.cols(), a.cols()), a.cols() * c.cols());
        return Math.max(0, c.count() - Math.ceilDiv(LANES - Math.min(c.rows(), a.cols()), smallest));
    }

    static boolean isSmall(Batch a, Batch c) {
        return c.element().parts() == 1 && c.rows() <= LANES && a.cols() <= SMALL_DEPTH;
    }

    static boolean isFourByFour(Batch a, Batch c) {
        return LANES == 8 && c.rows() == 4 && c.cols() == 4 && a.cols() == 4;
    }

    private static boolean isOneRun(Batch batch) {
        return batch.isPacked() && batch.first().isDirect();
    }
}
