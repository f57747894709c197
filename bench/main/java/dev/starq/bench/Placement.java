package dev.starq.bench;

import dev.starq.Mode;
import dev.starq.Tensor;
import java.lang.foreign.MemorySegment;
import java.util.Locale;

/** Where a caller's tensor lies. */
enum Placement {
    COLUMN_MAJOR,
    /** NumPy's order. */
    ROW_MAJOR,
    /** Each slice in row-major order, one after the other. */
    TRANSPOSED,
    /** A view into a taller tensor. */
    WINDOW,
    /** Column-major in a Java array. */
    HEAP;

    String label() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    static boolean isRowMajor(Tensor a) {
        return a.stride(Mode.THREE) == 1 && a.slices() > 1;
    }

    /** Returns a copy of a column-major tensor. */
    Tensor place(Tensor a) {
        int m = a.rows(), n = a.columns(), count = a.slices();
        Tensor room = switch (this) {
            case COLUMN_MAJOR -> Data.zeros(a.type(), m, n, count);
            case ROW_MAJOR -> Tensor.wrapRowMajor(Blas.doubles(Data.words(a)), a.type(), m, n, count);
            case TRANSPOSED -> Data.zeros(a.type(), n, m, count).transposeSlices();
            case WINDOW -> Data.zeros(a.type(), m + 3, n, count).range(Mode.ONE, 1, m + 1);
            case HEAP -> Tensor.wrap(MemorySegment.ofArray(new double[(int) Data.words(a)]), a.type(), m, n, count);
        };
        return room.copyFrom(a);
    }

    /**
     * Returns the copy by which a peer gets a column-major tensor. BLAS takes every other placement as it lies, so it gets those for
     * nothing.
     */
    Runnable packing(Tensor placed, Tensor packed) {
        int m = placed.rows(), n = placed.columns(), count = placed.slices();
        if (this != ROW_MAJOR || count == 1 || m * n == 1) {
            return () -> {};
        }
        // One call for each column, or a single one for a row.
        int calls = m == 1 ? 1 : n, rows = m * n / calls;
        long from = Data.address(placed, 0),
                to = Data.address(packed, 0),
                bytes = placed.type().bytes();
        Blas.Routine copy = Blas.Routine.of(
                placed.type(),
                "omatcopy",
                'C',
                'T',
                count,
                rows,
                1.0,
                placed.segment(),
                calls * count,
                packed.segment(),
                m * n);
        return () -> {
            for (int j = 0; j < calls; j++) {
                copy.at(5, from + bytes * j * count).at(7, to + bytes * j * m).call();
            }
        };
    }
}
