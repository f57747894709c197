package dev.starq.formats.description;

import dev.starq.Tensor;
import dev.starq.formats.array.NumberType;
import dev.starq.formats.file.BadFileException;
import java.io.Serializable;
import java.util.List;
import java.util.stream.Stream;

/**
 * How stored numbers stand for values: which of them mark a missing cell, and how the others are unpacked. All are in the
 * stored units. In memory, a missing cell holds NaN or the {@link #marker}.
 *
 * @param nodata what a missing cell is written as; NaN if the file has no number for that
 * @param others further numbers that mark one
 * @param nearly whether a float also marks one by being close to these, as in GDAL
 * @param least the valid range starts here
 * @param masked whether the reader finds missing cells by other means, and gives them as NaN
 */
public record Coding(
        double nodata,
        List<Double> others,
        boolean nearly,
        double least,
        double most,
        double scale,
        double offset,
        boolean masked)
        implements Serializable {
    public static final Coding PLAIN =
            new Coding(Double.NaN, List.of(), false, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY, 1, 0, false);

    /** GDAL takes two floats for equal within this share of their sum. */
    private static final float CLOSE = 2 * Math.ulp(1f);

    /** Returns this coding with one more number for missing cells, unless the type cannot hold it. The first is the one that is written. */
    public Coding withNodata(double value, NumberType type, boolean close) {
        double stored = type.nearest(value);
        // Rounded to a few digits, the end of the range lies just beyond it.
        if (type.real() == NumberType.FLOAT32 && Math.abs(value) < 1.0001 * Float.MAX_VALUE) {
            stored = Math.clamp(stored, -Float.MAX_VALUE, Float.MAX_VALUE);
        }
        if (Double.isNaN(value) || stored == nodata || (!type.hasNan() && stored != value)) {
            return this;
        }
        return Double.isNaN(nodata)
                ? new Coding(stored, others, nearly || close, least, most, scale, offset, masked)
                : new Coding(
                        nodata,
                        Stream.concat(others.stream(), Stream.of(stored)).toList(),
                        nearly || close,
                        least,
                        most,
                        scale,
                        offset,
                        masked);
    }

    public Coding withRange(double low, double high) {
        return new Coding(nodata, others, nearly, low, high, scale, offset, masked);
    }

    public Coding withPacking(double factor, double shift) throws BadFileException {
        if (!Double.isFinite(factor + shift) || factor == 0) {
            throw new BadFileException("its numbers are packed with the scale " + factor + " and the offset " + shift);
        }
        return new Coding(nodata, others, nearly, least, most, factor, shift, masked);
    }

    public Coding withMask() {
        return new Coding(nodata, others, nearly, least, most, scale, offset, true);
    }

    public boolean isPacked() {
        return scale != 1 || offset != 0;
    }

    public boolean hasRange() {
        return least > Double.NEGATIVE_INFINITY || most < Double.POSITIVE_INFINITY;
    }

    /** Returns whether the nodata value is all that there is to this coding. */
    public boolean isSimple() {
        return others.isEmpty() && !hasRange() && !isPacked() && !masked;
    }

    /** Returns what a missing cell holds in memory, unless it was NaN in the file. */
    public double marker() {
        return isPacked() ? Double.NaN : nodata;
    }

    /** Returns the coding of the same values in a file of another type, which may not be packed. */
    public Coding writtenAs(NumberType type, boolean packed) {
        if (isPacked() && !packed) {
            double one = least * scale + offset, other = most * scale + offset;
            // Unpacking in another precision must not push a valid cell out.
            return PLAIN.withMask().withRange(type.nearest(Math.min(one, other)), type.nearest(Math.max(one, other)));
        }
        return new Coding(
                Double.isNaN(nodata) ? nodata : type.nearest(nodata),
                others.stream().map(type::nearest).toList(),
                nearly,
                type.hasNan() ? type.nearest(least) : least,
                type.hasNan() ? type.nearest(most) : most,
                scale,
                offset,
                masked);
    }

    /** Turns the stored numbers of a tensor without gaps into values. */
    public void decode(Tensor a, NumberType type) {
        boolean close = nearly && type.hasNan() && !Double.isNaN(nodata);
        if (type.isComplex() && isPacked()) {
            a.imaginaryPart().setAll((i, j, k) -> a.getImaginary(i, j, k) * scale);
            a.realPart().setAll((i, j, k) -> a.get(i, j, k) * scale + offset);
        } else if (!type.isComplex() && (close || !isSimple())) {
            double marker = marker();
            new Recoding(this, type, true, x -> isMissing(x, close, type) ? marker : x * scale + offset)
                    .apply(a.segment());
        }
    }

    /**
     * Turns the values of a tensor without gaps into the numbers to store. No valid cell becomes one that a reader would take for
     * missing.
     *
     * @param marker what the missing cells hold, beside NaN
     */
    public void encode(Tensor a, double marker, NumberType type) {
        if (type.isComplex() || (Double.isNaN(nodata) && others.isEmpty() && !hasRange() && !isPacked())) {
            return;
        }
        double forNan = forNan(type);
        new Recoding(
                        this,
                        type,
                        false,
                        x -> Double.isNaN(x) ? forNan : x == marker ? nodata : valid((x - offset) / scale, type))
                .apply(a.segment());
    }

    /** Returns what a cell that is NaN in memory is stored as. */
    public double forNan(NumberType type) {
        return type.hasNan() && !isPacked() ? Double.NaN : nodata;
    }

    /** Returns the nearest number of a type that stands for a value. */
    private double valid(double wanted, NumberType type) {
        double inRange = Math.max(least, Math.min(most, wanted)), nearest = type.nearest(inRange), found = nearest;
        double step = type.hasNan() ? Math.max(CLOSE * Math.abs(nearest), Float.MIN_NORMAL) : 1,
                side = wanted < nearest ? -1 : 1;
        for (int tries = 0; isMissing(found, type.hasNan(), type) && tries < 512; tries++) {
            found = type.nearest(nearest + Math.scalb(tries % 2 == 0 ? side * step : -side * step, tries / 2));
            found = Double.isFinite(found) ? found : nearest;
        }
        return found;
    }

    /** Returns whether a stored number marks a missing cell. */
    public boolean marks(double x, NumberType type) {
        return isMissing(x, nearly && type.hasNan(), type);
    }

    private boolean isMissing(double x, boolean close, NumberType type) {
        boolean missing = x < least || x > most || matches(x, nodata, close, type);
        for (int i = 0; i < others.size(); i++) {
            missing |= matches(x, others.get(i), close, type);
        }
        return missing;
    }

    /** In single precision the sum overflows near the end of the range, so that -3.40282e38 also matches the least float. */
    private static boolean matches(double x, double mark, boolean close, NumberType type) {
        if (x == mark || !close) {
            return x == mark;
        }
        return type == NumberType.FLOAT32
                ? Math.abs((float) x - (float) mark) < CLOSE * Math.abs((float) x + (float) mark)
                : Math.abs(x - mark) < CLOSE * Math.abs(x + mark);
    }
}
