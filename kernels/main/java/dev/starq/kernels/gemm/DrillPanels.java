package dev.starq.kernels.gemm;

import java.lang.foreign.Arena;

/**
 * Zeros for the drills of the tiles. A load checks whether its segment is confined to a thread, and C2 must see both
 * answers, so drills take turns with two kinds of memory.
 */
final class DrillPanels {

    /** The columns of a panel, each with room for the highest tile. */
    static final int DEPTH = 32;

    private static final int COLUMN_BYTES = 256;

    private final Panel confined;
    private final Panel shared;

    DrillPanels(Arena arena) {
        confined = new Panel().at(arena.allocate((long) DEPTH * COLUMN_BYTES), 0, COLUMN_BYTES);
        shared = new Panel().at(Arena.ofAuto().allocate((long) DEPTH * COLUMN_BYTES), 0, COLUMN_BYTES);
    }

    Panel get(int turn) {
        return turn % 2 == 0 ? confined : shared;
    }
}
