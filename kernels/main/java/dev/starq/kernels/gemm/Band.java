package dev.starq.kernels.gemm;

import static dev.starq.kernels.jit.Platform.MANY_REGISTERS;

import java.lang.foreign.MemorySegment;

/** The operands of one row of tiles. It is mutable, so that moving on allocates nothing. Positions count bytes, but within a tile of B numbers. */
final class Band {

    /** 4 x 6 sums, a column of A and an entry of B take 29 of 32 registers. With 16 registers, 2 x 6 sums take 15. */
    static final int VECTORS = MANY_REGISTERS ? 4 : 2, COLS = 6;

    /** A tile reaches the entries of B that lie at most so far down from its first one, and so far across. */
    static final int DOWN_MASK = (1 << 14) - 1, ACROSS_MASK = (1 << 12) - 1;

    /** No index of the stage is larger. */
    static final int STAGE_MASK = (1 << 20) - 1;

    /** So many numbers must follow the first entry of B in each tile. */
    static final long WINDOW = DOWN_MASK + ACROSS_MASK + 1;

    MemorySegment a = MemorySegment.NULL, b = a, c = a;

    /** Where each operand starts, and the distance between its slices. */
    long aAt, bAt, cAt, aNext, bNext, cNext;

    /** The distance between the columns of A, and the start of the last vector within a column. */
    long aStep, last;

    /** The distances from an even real column of B to the next one and to the next but one, and between the rows of B. */
    int bOdd, bPair, bStep;

    /** The distances from an even real column of C to the next one and to the next but one. */
    long cOdd, cPair;

    /** The real columns of C, the terms in each sum, and the number of slices. */
    int cols, depth, slices;

    /** For the staged tile, how far the last band starts below the first. */
    long lowest;

    /** For the staged tile, where the first band starts in the stage, and how many rows the last two bands have in common. */
    int stagedAt, shared;

    /** The memory of C, which the staged tile also takes as an array. */
    Object array = a;

    /** The staged tile merges its own sums: it may scale them, join the parts of complex ones, and add them to C. */
    boolean scales, complex, adds;

    @SuppressWarnings("ReferenceEquality") // Memory is compared by identity.
    Band on(Object newA, Object newB, Object newC) {
        // Storing a reference costs the garbage collector's barrier, and most calls change none.
        if (a != newA || b != newB || array != newC) {
            a = (MemorySegment) newA;
            b = (MemorySegment) newB;
            c = newC instanceof MemorySegment segment ? segment : b;
            array = newC;
        }
        return this;
    }

    /** Sets up one call of a drill. */
    Band forDrill(int call) {
        cols = 1 + call % 7;
        depth = 1 + call % 11;
        slices = call == 3 ? 2 : 1;

        adds = call % 4 >= 2;
        scales = call % 3 > 0;
        complex = call % 3 == 2;
        lowest = call % 8 == 2 ? 1 : 0;
        bStep = 1;
        cOdd = Double.BYTES;
        return this;
    }
}
