package dev.starq.io.internal.archive;

import dev.starq.io.ArchiveInfo;
import dev.starq.io.internal.array.Description;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** What is said of an archive, apart from its factors' memory. */
public final class Report implements ArchiveInfo {

    private final Description description;
    private final int axis;
    private final Frame frame;
    private final int[] multirank;
    private final Errors errors;
    private final String precision;
    private final long missingCells;
    private final long bytes;

    public Report(Archive archive, long bytes) {
        description = archive.description();
        axis = archive.axis();
        frame = archive.factors().frame();
        multirank = archive.factors().multirank();
        errors = archive.errors();
        precision = archive.factors().precision();
        missingCells = archive.missing().count();
        this.bytes = bytes;
    }

    /** The fields of the commands' JSON. */
    public static Map<String, Object> fields(ArchiveInfo info) {
        Map<String, Object> fields = new LinkedHashMap<>();
        fields.put("shape", info.shape());
        fields.put("dtype", info.dtype());
        fields.put("axis", info.axis());
        fields.put("transform", info.transformName());
        fields.put("p", info.p());
        fields.put("multirank", Arrays.stream(info.multirank()).boxed().toList());
        fields.put("implicit_rank", info.implicitRank());
        fields.put("relative_error", info.relativeError());
        fields.put("truncation_error", info.truncationError());
        fields.put("projection_error", info.projectionError());
        fields.put("compression_ratio", info.compressionRatio());
        fields.put("precision", info.precision());
        fields.put("bytes", info.bytes());
        fields.put("missing_cells", info.missingCells());
        return fields;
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
    public String transformName() {
        return frame.transform();
    }

    @Override
    public int p() {
        return frame.p();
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
    public double compressionRatio() {
        return frame.compressionRatio(implicitRank());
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
        return fields(this).toString();
    }
}
