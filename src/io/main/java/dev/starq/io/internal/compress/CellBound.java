package dev.starq.io.internal.compress;

import dev.starq.ElementType;
import dev.starq.Tensor;
import dev.starq.codec.Tile;
import dev.starq.formats.array.NumberType;
import dev.starq.formats.description.Description;
import dev.starq.io.internal.cells.Units;
import java.io.Serializable;
import java.lang.foreign.MemorySegment;
import java.util.BitSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * A bound on the error of each valid cell, in every type that an output may have.
 *
 * @param magnitude of the largest valid cell
 * @param whole whether the numbers to code are integers
 */
record CellBound(Description source, double bound, double magnitude, boolean whole) implements Serializable {
    /** Single precision is promised where its spacing is at most this share of the bound. More would cost too many bits. */
    private static final double SINGLE_SHARE = 1.0 / 16;

    /** The codec's integers end here. Larger numbers are stored as exact floats. */
    private static final double MOST_WHOLE = 0x1p59;

    /** @param valuesAreWhole whether a source of floats holds only whole numbers */
    static CellBound of(Description source, double bound, double magnitude, boolean valuesAreWhole) {
        NumberType type = source.type();
        if (!type.hasNan()
                && (magnitude + Math.abs(source.coding().offset()))
                                / Math.abs(source.coding().scale())
                        >= 0x1p53) {
            throw new IllegalArgumentException(
                    "integers of 2^53 or more are rounded when they are read, so their error cannot be bounded");
        }
        boolean integers = !type.hasNan() || (valuesAreWhole && !source.coding().isPacked());
        // Floats that lie further apart than 1 are coded as integers only without loss, since rounding would move them.
        boolean whole =
                !type.hasNan() || (integers && (type.spacing(magnitude) <= 1 || (bound < 1 && magnitude < MOST_WHOLE)));
        if (bound == 0 && !integers) {
            throw new IllegalArgumentException("only whole numbers can be stored without loss, but " + source
                    + " holds others; bound their error instead");
        }
        return new CellBound(source, bound, magnitude, whole);
    }

    boolean holdsInSingle() {
        double spacing = NumberType.FLOAT32.spacing(magnitude);
        boolean exact = !source.coding().isPacked()
                && ((whole && spacing <= 1)
                        || (source.type().hasNan() && source.type().bytes() <= Float.BYTES));
        return exact || spacing <= SINGLE_SHARE * bound;
    }

    /** Returns the step of the residual layer. It leaves room for the rounding into an output. */
    double width(Units units) {
        double slack = Math.max(
                4 * Math.ulp(magnitude),
                Math.max(source.type().spacing(magnitude), holdsInSingle() ? NumberType.FLOAT32.spacing(magnitude) : 0)
                        / 2);
        double scale = Math.abs(units.scale()), useful = Math.min(bound / scale, 2 * (magnitude / scale) + 1);
        if (whole || bound == 0) {
            return 2 * Math.floor(Math.max(0, useful - (source.coding().isPacked() ? slack / scale : 0))) + 1;
        }
        // Within half of the bound, the nearest number of the source's type is within all of it.
        return Math.max(Double.MIN_NORMAL, 2 * Math.max(useful / 2, useful - slack / scale));
    }

    /** Returns the cells of a decoded tile that break the bound in some output. */
    BitSet broken(Tile values, Tile decoded, Units units) {
        Set<Description> outputs = new LinkedHashSet<>(
                List.of(source.writtenAs(NumberType.FLOAT64, false), source.writtenAs(source.type(), true)));
        if (holdsInSingle()) {
            outputs.add(source.writtenAs(NumberType.FLOAT32, false));
        }
        BitSet broken = new BitSet();
        double[] stored = new double[values.area()];
        Tensor view = Tensor.wrap(MemorySegment.ofArray(stored), ElementType.FLOAT64, stored.length, 1, 1);
        for (Description output : outputs) {
            for (int k = 0; k < values.planes().length; k++) {
                System.arraycopy(decoded.planes()[k], 0, stored, 0, stored.length);
                units.undo(stored);
                output.coding().encode(view, Double.NaN, output.type());
                mark(values.planes()[k], stored, output, broken, k * stored.length);
            }
        }
        return broken;
    }

    private void mark(double[] values, double[] stored, Description output, BitSet broken, int first) {
        NumberType type = output.type();
        double scale = output.coding().scale(), offset = output.coding().offset();
        for (int at = 0; at < values.length; at++) {
            if (!(Math.abs(type.nearest(stored[at]) * scale + offset - values[at]) <= bound)
                    && !Double.isNaN(values[at])) {
                broken.set(first + at);
            }
        }
    }
}
