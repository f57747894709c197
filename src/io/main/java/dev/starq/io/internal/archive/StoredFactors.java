package dev.starq.io.internal.archive;

import dev.starq.formats.array.NumberType;
import dev.starq.formats.file.BadFileException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The triplets exactly as an archive holds them. Errors are measured on these, so they are those of the file.
 *
 * @param slices the slice of each triplet
 * @param step what the values are whole multiples of, or 0 if they are floats
 * @param q for each axis that is not known by name, the columns that some triplet uses
 * @param saved null unless the archive was saved from an SVD
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record StoredFactors(
        ArchiveSizes sizes,
        int[] slices,
        double[] values,
        double step,
        StoredMatrix u,
        StoredMatrix v,
        List<StoredMatrix> q,
        @Nullable SavedSvd saved)
        implements Body {

    public StoredFactors with(SavedSvd more) {
        return new StoredFactors(sizes, slices, values, step, u, v, q, more);
    }

    static StoredFactors read(ArchiveSizes sizes, ZipReader zip) throws IOException {
        int count = zip.shape("slice").size(0);
        int[] slices = zip.integers("slice", count, 0, sizes.p() - 1);
        if (Arrays.stream(slices).anyMatch(sizes::isMirror)) {
            throw new BadFileException("the array 'slice' names a negative frequency of a real tensor");
        }
        List<StoredMatrix> q = new ArrayList<>();
        for (Axis axis : sizes.axes()) {
            if (!axis.isNamed()) {
                q.add(StoredMatrix.read(nameOfQ(q.size()), zip, axis.length(), axis.used(slices).length));
            }
        }
        return new StoredFactors(
                sizes,
                slices,
                zip.numbers("s", count),
                zip.has("step") ? zip.numbers("step", 1)[0] : 0,
                StoredMatrix.read("u", zip, sizes.n1(), count),
                StoredMatrix.read("v", zip, sizes.n2(), count),
                q,
                SavedSvd.read(sizes, count, zip));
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
        for (int i = 0; i < q.size(); i++) {
            q.get(i).write(nameOfQ(i), zip);
        }
        if (saved != null) {
            saved.write(zip);
        }
    }

    private static String nameOfQ(int index) {
        return index == 0 ? "q" : "q" + index;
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
}
