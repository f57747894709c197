package dev.starq.formats.storage;

import dev.starq.formats.array.Raster;
import java.io.Serializable;
import java.util.List;

/**
 * The layout of a file that is about to be written.
 *
 * @param prefix what stands before the numbers
 * @param padding how many zeros follow them
 * @param header the content of a second file, if the format has one
 * @param warnings what the format cannot keep
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record RawOutput(Raster raster, byte[] prefix, int padding, byte[] header, List<String> warnings)
        implements Serializable {
    public RawOutput(Raster raster, byte[] prefix, int padding, List<String> warnings) {
        this(raster, prefix, padding, new byte[0], warnings);
    }

    public RawArray array() {
        return new RawArray(raster, prefix.length);
    }

    public long bytes() {
        return prefix.length + raster.bytes() + padding;
    }
}
