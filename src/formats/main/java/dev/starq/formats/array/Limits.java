package dev.starq.formats.array;

import dev.starq.formats.file.BadFileException;
import dev.starq.formats.file.Claims;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;

/** The check that stands between what a header claims of deflated data and an allocation of that size. */
public final class Limits {

    /** Opens a stream anew. */
    public interface Source {
        InputStream open() throws IOException;
    }

    /** Numbers seldom compress by more. */
    private static final int PLAUSIBLE_RATIO = 8;

    private static final int DEFLATE_LIMIT = 1032;

    private Limits() {}

    /** Refuses deflated data that is shorter than claimed. A suspect claim is tested by inflating it into nothing. */
    public static void requireInflatedBytes(Raster raster, long deflatedBytes, Source data, String holder)
            throws IOException {
        if (raster.bytes() / DEFLATE_LIMIT > deflatedBytes) {
            throw new BadFileException(holder + " is too short: " + raster.shape() + " " + raster.type() + " needs "
                    + raster.bytes() + " bytes of data, more than " + deflatedBytes + " compressed bytes can hold");
        }
        if (raster.bytes() > Claims.SMALL && raster.bytes() / PLAUSIBLE_RATIO > deflatedBytes) {
            try (InputStream in = data.open()) {
                raster.requireBytes(in.transferTo(OutputStream.nullOutputStream()), holder);
            }
        }
    }
}
