package dev.starq.io.internal.archive;

import dev.starq.io.FormatException;
import dev.starq.io.internal.array.NumberType;
import java.io.IOException;
import java.util.Arrays;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * The triplets exactly as an archive holds them. Errors are measured on these, so they are those of the file.
 *
 * @param slices the slice of each triplet
 * @param step what the values are whole multiples of, or 0 if they are floats
 * @param q a column for each slice that has a triplet; null for a transform that is known by name
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record Factors(
        Frame frame,
        int[] slices,
        double[] values,
        double step,
        Columns u,
        Columns v,
        @Nullable Columns q) {

    static Factors read(Frame frame, ZipReader zip) throws IOException {
        int count = zip.shape("slice").size(0);
        int[] slices = zip.integers("slice", count, 0, frame.p() - 1);
        if (Arrays.stream(slices).anyMatch(frame::isMirror)) {
            throw new FormatException("the array 'slice' names a negative frequency of a real tensor");
        }
        return new Factors(
                frame,
                slices,
                zip.numbers("s", count),
                zip.has("step") ? zip.numbers("step", 1)[0] : 0,
                Columns.read("u", zip, frame.n1(), count),
                Columns.read("v", zip, frame.n2(), count),
                frame.isNamed() ? null : Columns.read("q", zip, frame.n3(), used(slices).length));
    }

    void write(ZipWriter zip) throws IOException {
        zip.numbers(
                "slice",
                frame.p() <= 256 ? NumberType.UINT8 : NumberType.INT32,
                Arrays.stream(slices).asDoubleStream().toArray());
        zip.numbers("s", step > 0 ? NumberType.INT32 : NumberType.FLOAT64, values);
        if (step > 0) {
            zip.numbers("step", NumberType.FLOAT64, step);
        }
        u.write("u", zip);
        v.write("v", zip);
        if (q != null) {
            q.write("q", zip);
        }
    }

    String precision() {
        return u instanceof FloatColumns floats ? floats.single() ? "float32" : "float64" : "quantised";
    }

    int[] multirank() {
        int[] ranks = new int[frame.p()];
        for (int slice : slices) {
            for (int k = slice; k < slice + frame.weight(slice); k++) {
                ranks[k]++;
            }
        }
        return ranks;
    }

    double value(int triplet) {
        return step > 0 ? values[triplet] * step : values[triplet];
    }

    /** The distinct slices, ascending. */
    static int[] used(int[] slices) {
        BitSet used = new BitSet();
        for (int slice : slices) {
            used.set(slice);
        }
        return used.stream().toArray();
    }
}
