package dev.starq.io.internal.archive;

import dev.starq.formats.array.NumberType;
import dev.starq.io.ArchiveInfo;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * The errors of {@link ArchiveInfo}.
 *
 * @param cells null for an archive that does not record them
 */
public record Errors(
        double relative,
        double truncation,
        double projection,
        @Nullable CellErrors cells) {

    private static final String NORMS = "errors", CELLS = "cell_errors";

    static Errors read(ZipReader zip) throws IOException {
        double[] norms = zip.numbers(NORMS, 3), cells = zip.has(CELLS) ? zip.numbers(CELLS, 4) : null;
        return new Errors(
                norms[0],
                norms[1],
                norms[2],
                cells == null ? null : new CellErrors(cells[0], cells[1], cells[2], (int) cells[3]));
    }

    void write(ZipWriter zip) throws IOException {
        zip.numbers(NORMS, NumberType.FLOAT64, relative, truncation, projection);
        if (cells != null) {
            zip.numbers(
                    CELLS,
                    NumberType.FLOAT64,
                    cells.rmse(),
                    cells.largest(),
                    cells.worstSliceError(),
                    cells.worstSlice());
        }
    }
}
