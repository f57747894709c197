package dev.starq.io.archive;

import dev.starq.Tensor;
import dev.starq.io.array.Dataset;
import dev.starq.io.array.Description;
import dev.starq.io.array.FormatException;
import dev.starq.io.array.NumberType;
import dev.starq.io.array.Shape;
import java.io.IOException;
import java.util.Arrays;
import java.util.BitSet;

/** The cells of a tensor that hold NaN or ENVI's {@code data ignore value}, by their column-major number. */
public final class MissingCells {

    private final BitSet nan;
    private final BitSet ignored;
    private final double ignoreValue;

    private MissingCells(BitSet nan, BitSet ignored, double ignoreValue) {
        this.nan = nan;
        this.ignored = ignored;
        this.ignoreValue = ignoreValue;
    }

    /**
     * Finds the missing cells, and overwrites each with the mean of its slice plus the mean offset of its tube, which
     * costs the decomposition next to nothing.
     */
    public static MissingCells fill(Dataset dataset) {
        Tensor a = dataset.tensor();
        MissingCells missing = new MissingCells(new BitSet(), new BitSet(), ignoreValue(dataset.description()));
        if (Double.isNaN(missing.ignoreValue) && Double.isFinite(a.norm())) {
            return missing;
        }
        missing.find(a);
        if (missing.count() > 0) {
            missing.impute(a.realPart());
            if (a.type().isComplex()) {
                missing.impute(a.imaginaryPart());
            }
        }
        return missing;
    }

    static MissingCells read(ZipReader zip, Description description) throws IOException {
        long cells = description.shape().count();
        return new MissingCells(mask(zip, "nan", cells), mask(zip, "ignored", cells), ignoreValue(description));
    }

    void write(ZipWriter zip) throws IOException {
        write(zip, "nan", nan);
        write(zip, "ignored", ignored);
    }

    public long count() {
        return (long) nan.cardinality() + ignored.cardinality();
    }

    /** Marks the missing cells in the slices of a tensor from {@code first} on. */
    void restore(Tensor slices, int first) {
        set(nan, slices, first, Double.NaN);
        set(ignored, slices, first, ignoreValue);
    }

    void zero(Tensor a) {
        set(nan, a, 0, 0);
        set(ignored, a, 0, 0);
    }

    private void find(Tensor a) {
        int parts = a.type().isComplex() ? 2 : 1;
        for (int k = 0; k < a.slices(); k++) {
            double[] slice = a.slice(k).toDoubleArray();
            for (int i = 0; i < slice.length / parts; i++) {
                double re = slice[i * parts], im = parts == 2 ? slice[2 * i + 1] : 0;
                boolean isNan = Double.isNaN(re) || Double.isNaN(im);
                if (isNan || (re == ignoreValue && im == 0)) {
                    if (a.elementCount() > Integer.MAX_VALUE) {
                        throw new IllegalArgumentException(
                                "missing cells are limited to tensors of 2^31 - 1 elements, but this is " + a);
                    }
                    (isNan ? nan : ignored).set(k * (slice.length / parts) + i);
                }
            }
        }
    }

    private void impute(Tensor a) {
        int area = a.rows() * a.columns();
        double[] means = new double[a.slices()], offsets = new double[area];
        int[] counts = new int[area];
        for (int k = 0; k < a.slices(); k++) {
            double[] slice = a.slice(k).toDoubleArray();
            // Infinity stays out of the means, so that the error names its own cell.
            for (int i = 0, seen = 0; i < area; i++) {
                slice[i] = isMissing(k * area + i) ? Double.NaN : slice[i];
                means[k] += Double.isFinite(slice[i]) ? (slice[i] - means[k]) / ++seen : 0;
            }
            for (int i = 0; i < area; i++) {
                offsets[i] += Double.isFinite(slice[i]) ? (slice[i] - means[k] - offsets[i]) / ++counts[i] : 0;
            }
        }
        for (BitSet cells : Arrays.asList(nan, ignored)) {
            cells.stream()
                    .forEach(cell -> a.set(
                            cell % a.rows(),
                            cell % area / a.rows(),
                            cell / area,
                            means[cell / area] + offsets[cell % area]));
        }
    }

    private boolean isMissing(int cell) {
        return nan.get(cell) || ignored.get(cell);
    }

    private static void set(BitSet cells, Tensor a, int first, double value) {
        long area = (long) a.rows() * a.columns(), start = first * area, end = start + a.elementCount();
        for (int cell = cells.nextSetBit((int) Math.min(start, Integer.MAX_VALUE));
                cell >= 0 && cell < end;
                cell = cells.nextSetBit(cell + 1)) {
            a.set(cell % a.rows(), (int) (cell % area / a.rows()), (int) (cell / area - first), value);
        }
    }

    /** As the file's type holds it, or NaN. */
    private static double ignoreValue(Description description) {
        double value = description.ignoreValue();
        return description.type().real() == NumberType.FLOAT32 ? (float) value : value;
    }

    private static void write(ZipWriter zip, String name, BitSet cells) throws IOException {
        if (!cells.isEmpty()) {
            byte[] bits = cells.toByteArray();
            zip.bytes(name, Shape.of(bits.length), bits);
        }
    }

    private static BitSet mask(ZipReader zip, String name, long cells) throws IOException {
        BitSet mask = zip.has(name)
                ? BitSet.valueOf(zip.bytes(name, Shape.of(zip.shape(name).size(0))))
                : new BitSet();
        if (mask.length() > cells) {
            throw new FormatException("the mask '" + name + "' is longer than the tensor");
        }
        return mask;
    }
}
