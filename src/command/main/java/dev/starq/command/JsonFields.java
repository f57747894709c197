package dev.starq.command;

import dev.starq.formats.array.NumberType;
import dev.starq.formats.array.Shape;
import dev.starq.io.ArchiveInfo;
import dev.starq.io.Codec;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/** The fields of the JSON that both commands print. */
public final class JsonFields {

    private static final Set<String> ONLY_SVD = Set.of(
            "multirank", "implicit_rank", "truncation_error", "projection_error", "compression_ratio", "precision");

    private JsonFields() {}

    public static Map<String, Object> of(ArchiveInfo info) {
        Map<String, Object> fields = new LinkedHashMap<>();
        fields.put("shape", info.shape());
        fields.put("dtype", info.dtype());
        fields.put("axis", info.axis());
        fields.put("codec", info.codec().toString());
        fields.put("transform", info.transformName());
        fields.put("p", info.p());
        fields.put("multirank", Arrays.stream(info.multirank()).boxed().toList());
        fields.put("implicit_rank", info.implicitRank());
        fields.put("relative_error", info.relativeError());
        fields.put("truncation_error", info.truncationError());
        fields.put("projection_error", info.projectionError());
        info.rmse().ifPresent(error -> fields.put("rmse", error));
        info.maxError().ifPresent(error -> fields.put("max_error", error));
        info.worstSliceError().ifPresent(error -> fields.put("worst_slice_error", error));
        info.worstSlice().ifPresent(slice -> fields.put("worst_slice", slice));
        fields.put("normalised", info.isNormalised());
        fields.put("compression_ratio", info.compressionRatio());
        fields.put("precision", info.precision());
        fields.put("bytes", info.bytes());
        fields.put("missing_cells", info.missingCells());
        if (info.codec() == Codec.WAVELET) {
            fields.keySet().removeAll(ONLY_SVD);
        }
        return fields;
    }

    public static Map<String, Object> ofOutput(String output, List<Integer> shape) {
        Map<String, Object> fields = new LinkedHashMap<>();
        fields.put("output", output);
        fields.put("shape", shape);
        return fields;
    }

    /** Spells a shape for a person, as in 100x100x198. */
    public static String spell(List<Integer> shape) {
        return new Shape(shape).toString();
    }

    /** Returns the bytes of an archive's source as plain numbers. */
    public static long rawBytes(ArchiveInfo info) {
        return new Shape(info.shape()).count()
                * NumberType.valueOf(info.dtype().toUpperCase(Locale.ROOT)).bytes();
    }
}
