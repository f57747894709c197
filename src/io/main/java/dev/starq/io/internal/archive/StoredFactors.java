package dev.starq.io.internal.archive;

import dev.starq.formats.array.NumberType;
import dev.starq.formats.file.BadFileException;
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
public record StoredFactors(
        ArchiveSizes sizes,
        int[] slices,
        double[] values,
        double step,
        StoredMatrix u,
        StoredMatrix v,
        @Nullable StoredMatrix q) {

    static StoredFactors read(ArchiveSizes sizes, ZipReader zip) throws IOException {
        int count = zip.shape("slice").size(0);
        int[] slices = zip.integers("slice", count, 0, sizes.p() - 1);
        if (Arrays.stream(slices).anyMatch(sizes::isMirror)) {
            throw new BadFileException("the array 'slice' names a negative frequency of a real tensor");
        }
        return new StoredFactors(
                sizes,
                slices,
                zip.numbers("s", count),
                zip.has("step") ? zip.numbers("step", 1)[0] : 0,
                StoredMatrix.read("u", zip, sizes.n1(), count),
                StoredMatrix.read("v", zip, sizes.n2(), count),
                sizes.isNamed() ? null : StoredMatrix.read("q", zip, sizes.n3(), used(slices).length));
    }

    void write(ZipWriter zip) throws IOException {
        zip.numbers(
                "slice",
                sizes.p() <= 256 ? NumberType.UINT8 : NumberType.INT32,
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

    public String precision() {
        return u instanceof FloatMatrix floats ? floats.single() ? "float32" : "float64" : "quantised";
    }

    public int[] multirank() {
        int[] ranks = new int[sizes.p()];
        for (int slice : slices) {
            for (int k = slice; k < slice + sizes.weight(slice); k++) {
                ranks[k]++;
            }
        }
        return ranks;
    }

    public double value(int triplet) {
        return step > 0 ? values[triplet] * step : values[triplet];
    }

    /** The distinct slices, ascending. */
    public static int[] used(int[] slices) {
        BitSet used = new BitSet();
        for (int slice : slices) {
            used.set(slice);
        }
        return used.stream().toArray();
    }
}
