package dev.starq.io.internal.archive;

import dev.starq.formats.array.NumberType;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a saved SVD has beyond the approximation that it stands for. Readers that only restore need none of it.
 *
 * @param norm of the tensor, or NaN
 * @param gain the scale of a single transform that is known by name
 * @param values the singular value of each triplet under the transform as it was
 * @param matrices for each axis that is not known by name, the whole matrix whose conjugate transpose is applied forward
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record SavedSvd(double norm, double gain, double[] values, List<StoredMatrix> matrices) {

    private static final String NUMBERS = "saved", VALUES = "saved_s", MATRIX = "saved_q";

    static @Nullable SavedSvd read(ArchiveSizes sizes, int count, ZipReader zip) throws IOException {
        if (!zip.has(NUMBERS)) {
            return null;
        }
        List<StoredMatrix> matrices = new ArrayList<>();
        for (Axis axis : sizes.axes()) {
            if (!axis.isNamed()) {
                matrices.add(StoredMatrix.read(MATRIX + matrices.size(), zip, axis.length(), axis.p()));
            }
        }
        double[] numbers = zip.numbers(NUMBERS, 2);
        return new SavedSvd(numbers[0] < 0 ? Double.NaN : numbers[0], numbers[1], zip.numbers(VALUES, count), matrices);
    }

    void write(ZipWriter zip) throws IOException {
        zip.numbers(NUMBERS, NumberType.FLOAT64, Double.isNaN(norm) ? -1 : norm, gain);
        zip.numbers(VALUES, NumberType.FLOAT64, values);
        for (int i = 0; i < matrices.size(); i++) {
            matrices.get(i).write(MATRIX + i, zip);
        }
    }
}
