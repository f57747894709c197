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

    /**
     * A tile one vector high needs 8 sums to keep two FMA units of latency 4 busy. C2 loads all their factors first, so with
     * 16 registers it would spill.
     */
    static final int EDGE_COLS = Platform.MANY_REGISTERS ? 8 : 6;

    /** The rows of B packed at a time. C is read and written once for each such block. */
    static final int DEPTH = 256;

    /** A constant, so that B needs one address register; off a power of two, so that its columns share no set. */
    static final int B_STRIDE = DEPTH + 8;

    /** {@link DoubleSmallGemm} holds up to this many columns of A in registers. */
    static final int SMALL_DEPTH = Math.min(8, LANES);

    /** {@link DoubleStreamTile} reads few enough columns of A at once for the hardware prefetcher. */
    static final int STREAM_DEPTH = 8;

    /** With this few columns, reading A bounds the product, and {@link DoubleStreamTile} takes over on long columns. */
    private static final int STREAMING_COLS = Platform.MANY_REGISTERS ? 24 : 12;

    /** A smaller A is likely in cache. With 16 registers, the tiles then win from their second strip of columns on. */
    private static final int CACHED_BYTES = 4 << 20;

    private static final int STREAMING_ROWS = 8 * TILE_ROWS;

    /** With more columns, so many tiles reuse a panel of A that an aligned copy without cache conflicts pays. */
    private static final int IN_PLACE_COLS = 48;

    /** {@link DoublePackedTile} takes products of so many columns, in bands of up to so many tiles: 200 kB of L2. */
    private static final int PACKED_COLS = 30, PACKED_TILES = 12;

    /** Up to this height, {@link DoubleColumnTile} finds the next columns of A near enough to run through all of them. */
    static final int SHORT_COLUMN = 256;

    /** Up to this inner size, a wide tile spends more on its call than on multiplying. */
    private static final int SHALLOW = 2;

    /** With a B of up to so many numbers, the calls of the tiles cost more than their speed saves. */
    private static final int TINY_RIGHT = 100;

    /** A band of A stays in L1 or near it while the tiles run down it, for one strip of C after the other. */
    private static final int BAND_BYTES = 64 * 1024;

    /** From so many bytes between columns on, each column is a stream of its own, and the prefetcher follows only so many. */
    private static final int FAR = 4096, FOLLOWED = 16;

    /** The shortest run that a bulk copy moves at full speed. */
    private static final int RUN_BYTES = 512;

    private DoubleBlocking() {}

    /** The rows of a band of so many columns: enough that each column of C is written, and of A read, in a long run. */
    static int bandRows(Matrix a, int depth) {
        int least = !a.isDirect() || isFar(a) ? RUN_BYTES / Double.BYTES : TILE_ROWS;
        return Math.max(least, BAND_BYTES / Double.BYTES / depth) / TILE_ROWS * TILE_ROWS;
    }

    static boolean copiesByColumns(Matrix a, int rows) {
        return isFar(a) && rows * Double.BYTES >= RUN_BYTES;
    }

    private static boolean isFar(Matrix a) {
        return Math.abs(a.colBytes()) >= FAR && a.cols() > FOLLOWED;
    }

    /** Whether {@link DoubleShortProducts} takes the product. */
    static boolean hasFewRows(Batch a, Batch c) {
        long height = c.rows() * c.element().parts();
        return height <= LANES
                || (height <= 4L * LANES && a.cols() * c.element().parts() * c.cols() <= TINY_RIGHT);
    }

    static boolean byColumns(Matrix a, int cols) {
        return a.isDirect() && (cols == 1 || a.cols() <= SHALLOW);
    }

    /** Whether {@link DoublePackedTile} repays its copy of A, which the other tile would also make of far columns. */
    static boolean packsForTile(Matrix a, int cols) {
        // Without FMA, each product needs one more register.
        return !Platform.MANY_REGISTERS
                && Platform.FMA
                && a.isDirect()
                && cols >= (isFar(a) ? DoublePackedTile.COLS : PACKED_COLS);
    }

    /** The rows of the fewest near-equal bands for that tile. */
    static int packedRows(int height) {
        return Math.ceilDiv(height, Math.ceilDiv(height, PACKED_TILES * TILE_ROWS) * TILE_ROWS) * TILE_ROWS;
    }

    static boolean packs(Matrix a, int cols) {
        // Short vectors seldom cross cache lines, so a small A serves as it is, unless its columns share cache sets.
        boolean serves =
                !Platform.MANY_REGISTERS && a.colBytes() < 1536 && a.colBytes() % 256 != 0 && a.cols() <= DEPTH;
        return !a.isDirect()
                || a.element().parts() == 2
                || (cols > IN_PLACE_COLS && !serves)
                || (isFar(a) && !streams(a, cols));
    }

    /** Whether the columns of B are so short that a bulk copy of each would be mostly overhead. */
    static boolean isShort(Matrix b) {
        long height = b.rows() * b.element().parts();
        return b.isDirect() && height >= LANES && height <= 8L * LANES;
    }

    static boolean streams(Matrix a, int cols) {
        boolean cached = !Platform.MANY_REGISTERS && Math.abs(a.colBytes()) * a.cols() < CACHED_BYTES;
        return cols <= (cached ? TILE_COLS : STREAMING_COLS)
                && a.rows() >= STREAMING_ROWS
                && a.cols() > FOLLOWED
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
