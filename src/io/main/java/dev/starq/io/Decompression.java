package dev.starq.io;

import dev.starq.Mode;
import java.util.Objects;
import java.util.OptionalInt;

/** What to restore of an archive, and in what numbers. An immutable value. */
public final class Decompression {

    /** The numbers to write. A complex source stays complex. A later release may add a constant. */
    public enum Dtype {
        /** Double precision. */
        FLOAT64,
        /** Single precision. */
        FLOAT32,
        /** Those of the source. Integers are rounded, and clamped to their range. Packed ones are unpacked, except in NetCDF. */
        SOURCE,
        /** Double precision, but packed numbers stay as they were in NetCDF. */
        AUTO
    }

    /** The indices from one on, up to an end or to that of the archive. */
    private record Range(int first, OptionalInt end) {
        static final Range ALL = new Range(0, OptionalInt.empty());
    }

    private final Range rows, columns, slices;
    private final Dtype dtype;

    private Decompression(Range rows, Range columns, Range slices, Dtype dtype) {
        this.rows = rows;
        this.columns = columns;
        this.slices = slices;
        this.dtype = dtype;
    }

    /** {@return the default: every cell, in double precision} */
    public static Decompression whole() {
        return new Decompression(Range.ALL, Range.ALL, Range.ALL, Dtype.FLOAT64);
    }

    /** {@return the same for the frontal slices from {@code first} up to {@code end}, which must lie in the archive} */
    public Decompression withSlices(int first, int end) {
        return new Decompression(rows, columns, new Range(first, OptionalInt.of(end)), dtype);
    }

    /** {@return the same for the frontal slices from {@code first} on} */
    public Decompression withSlicesFrom(int first) {
        return new Decompression(rows, columns, new Range(first, OptionalInt.empty()), dtype);
    }

    /**
     * {@return the same for the rows from {@code first} up to {@code end}, which must lie in the archive} Rows and columns are the first two axes that were not transformed; from format version 4 on, they pass over axes of size 1 if longer ones follow. A map moves with the corner of the window.
     *
     * @param end {@link Integer#MAX_VALUE} stands for the end of the archive
     */
    public Decompression withRows(int first, int end) {
        return new Decompression(open(first, end), columns, slices, dtype);
    }

    /** {@return the same for some columns, as {@link #withRows} has it} */
    public Decompression withColumns(int first, int end) {
        return new Decompression(rows, open(first, end), slices, dtype);
    }

    private static Range open(int first, int end) {
        return new Range(first, end == Integer.MAX_VALUE ? OptionalInt.empty() : OptionalInt.of(end));
    }

    /** {@return the same in other numbers} */
    public Decompression withDtype(Dtype numbers) {
        return new Decompression(rows, columns, slices, Objects.requireNonNull(numbers, "dtype"));
    }

    /** {@return the first slice} */
    public int from() {
        return slices.first;
    }

    /** {@return the end of the slices; empty for the end of the archive} */
    public OptionalInt to() {
        return slices.end;
    }

    /** {@return the first index along a mode} */
    public int from(Mode mode) {
        return range(mode).first;
    }

    /** {@return the end of the indices along a mode; empty for the end of the archive} */
    public OptionalInt to(Mode mode) {
        return range(mode).end;
    }

    private Range range(Mode mode) {
        return mode == Mode.ONE ? rows : mode == Mode.TWO ? columns : slices;
    }

    /** {@return the numbers to write} */
    public Dtype dtype() {
        return dtype;
    }
}
