package dev.starq.io.internal.archive;

import dev.starq.formats.description.Description;
import dev.starq.io.ArchiveInfo;
import dev.starq.io.Codec;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.stream.Stream;

/** What is said of an archive, apart from its factors' memory. */
public final class Report implements ArchiveInfo {

    private final Description description;
    private final int axis;
    private final Codec codec;
    private final String transform;
    private final int p;
    private final double ratio;
    private final int[] multirank;
    private final Errors errors;
    private final String precision;
    private final long missingCells;
    private final long bytes;
    private final boolean normalised;
    private final List<String> warnings;

    public Report(Archive archive, long bytes, List<String> warnings) {
        this.warnings = List.copyOf(warnings);
        normalised = archive.normalisation() != null;
        description = archive.description();
        axis = archive.modes().axis();
        switch (archive.body()) {
            case StoredFactors factors -> {
                codec = Codec.SVD;
                transform = factors.sizes().transform();
                p = factors.sizes().p();
                multirank = factors.multirank();
                precision = factors.precision();
                ratio = factors.sizes()
                        .compressionRatio(
                                Arrays.stream(multirank).asLongStream().sum());
            }
            case StoredTiles tiles -> {
                codec = Codec.WAVELET;
                transform = tiles.transform();
                p = tiles.scheme().slices();
                multirank = new int[0];
                precision = "quantised";
                ratio = (double) description.shape().count()
                        * description.type().bytes()
                        / (double) bytes;
            }
        }
        errors = archive.errors();

        missingCells = archive.missing().count();
        this.bytes = bytes;
    }

    @Override
    public List<Integer> shape() {
        return description.shape().sizes();
    }

    @Override
    public String dtype() {
        return description.type().toString();
    }

    @Override
    public int axis() {
        return axis;
    }

    @Override
    public Codec codec() {
        return codec;
    }

    @Override
    public String transformName() {
        return transform;
    }

    @Override
    public int p() {
        return p;
    }

    @Override
    public int[] multirank() {
        return multirank.clone();
    }

    @Override
    public long implicitRank() {
        return Arrays.stream(multirank).asLongStream().sum();
    }

    @Override
    public double relativeError() {
        return errors.relative();
    }

    @Override
    public double truncationError() {
        return errors.truncation();
    }

    @Override
    public double projectionError() {
        return errors.projection();
    }

    @Override
    public OptionalDouble rmse() {
        return Stream.ofNullable(errors.cells()).mapToDouble(CellErrors::rmse).findAny();
    }

    @Override
    public OptionalDouble maxError() {
        return Stream.ofNullable(errors.cells())
                .mapToDouble(CellErrors::largest)
                .findAny();
    }

    @Override
    public OptionalDouble worstSliceError() {
        return Stream.ofNullable(errors.cells())
                .mapToDouble(CellErrors::worstSliceError)
                .findAny();
    }

    @Override
    public OptionalInt worstSlice() {
        return Stream.ofNullable(errors.cells())
                .mapToInt(CellErrors::worstSlice)
                .findAny();
    }

    @Override
    public boolean isNormalised() {
        return normalised;
    }

    @Override
    public List<String> warnings() {
        return warnings;
    }

    @Override
    public double compressionRatio() {
        return ratio;
    }

    @Override
    public String precision() {
        return precision;
    }

    @Override
    public long missingCells() {
        return missingCells;
    }

    @Override
    public long bytes() {
        return bytes;
    }

    @Override
    public String toString() {
        return description + " along axis " + axis + ", " + codec + ", " + transform + ", multirank "
                + Arrays.toString(multirank) + ", " + precision + (normalised ? ", normalised, " : ", ") + errors + ", "
                + missingCells + " missing cells, " + bytes + " bytes";
    }
}
