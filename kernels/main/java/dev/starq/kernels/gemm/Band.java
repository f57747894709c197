package dev.starq.kernels.gemm;

import static dev.starq.kernels.jit.Platform.MANY_REGISTERS;

import dev.starq.kernels.View;
import java.lang.foreign.MemorySegment;

/** The operands of one row of tiles. It is mutable, so that moving on allocates nothing. Positions count numbers. */
final class Band {

    /** 4 x 6 sums, a column of A and an entry of B take 29 of 32 registers. With 16 registers, 3 x 4 sums take them all. */
    static final int TILE_VECTORS = MANY_REGISTERS ? 4 : 3;

    static final int TILE_COLS = MANY_REGISTERS ? 6 : 4;

    /** The columns of the tile with fixed distances, and that between them in B: off a power of two, so that they share no cache set. */
    static final int FIXED_COLS = MANY_REGISTERS ? TILE_COLS : 3, FIXED_STRIDE = Plan.DEPTH + 8;

    /** Positions in arrays go up to this. A bound that C2 can see lets it fold constants into addresses. */
    static final int MAX_INDEX = (1 << 30) - 1;

    /** A and C are both arrays or both native memory, with contiguous columns. B is an array. */
    Object a = MemorySegment.NULL, b = a, c = a;

    /** Where the first column starts, and the distance between columns. */
    long aAt, aStep, cAt, cStep;

    /** Where B starts, and the distance between its rows. */
    int bAt, bStep;

    /** The distances from an even real column of B to the next, and from an odd one. */
    int toOdd, toEven;

    /** The size of the band of C as a real matrix, and the number of terms in each sum. */
    int height, cols, depth;

    /** How many slices have this band, and the distances between them. */
    int slices = 1, bNext;

    long aNext, cNext;

    @SuppressWarnings("ReferenceEquality") // Memory is compared by identity.
    Band on(Object newA, Object newB, Object newC) {
        // Storing a reference costs the garbage collector's barrier, and most calls change none.
        if (a != newA || b != newB || c != newC) {
            a = newA;
            b = newB;
            c = newC;
        }
        return this;
    }

    /** Takes the depth, and all strides but that between the columns of C. */
    void stride(View left, View right, View out) {
        depth = (int) right.rows();
        aStep = left.colStride();
        bStep = (int) right.rowStride();
        toOdd = right.parts() == 1 ? (int) right.colStride() : 1;
        toEven = (int) right.colStride() - (right.parts() - 1);
        aNext = left.stride();
        bNext = (int) right.stride();
        cNext = out.stride();
    }
}
