package dev.starq.io;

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

    private final int from;
    private final OptionalInt to;
    private final Dtype dtype;

    private Decompression(int from, OptionalInt to, Dtype dtype) {
        this.from = from;
        this.to = to;
        this.dtype = dtype;
    }

    /** {@return the default: every slice, in double precision} */
    public static Decompression whole() {
        return new Decompression(0, OptionalInt.empty(), Dtype.FLOAT64);
    }

    /** {@return the same for the frontal slices from {@code first} up to {@code end}, which must lie in the archive} */
    public Decompression withSlices(int first, int end) {
        return new Decompression(first, OptionalInt.of(end), dtype);
    }

    /** {@return the same for the frontal slices from {@code first} on} */
    public Decompression withSlicesFrom(int first) {
        return new Decompression(first, OptionalInt.empty(), dtype);
    }

    /** {@return the same in other numbers} */
    public Decompression withDtype(Dtype numbers) {
        return new Decompression(from, to, Objects.requireNonNull(numbers, "dtype"));
    }

    /** {@return the first slice} */
    public int from() {
        return from;
    }

    /** {@return the end of the slices; empty for the end of the archive} */
    public OptionalInt to() {
        return to;
    }

    /** {@return the numbers to write} */
    public Dtype dtype() {
        return dtype;
    }
}
