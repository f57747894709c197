package dev.starq.formats.matlab;

import static java.nio.ByteOrder.BIG_ENDIAN;
import static java.nio.ByteOrder.LITTLE_ENDIAN;

import dev.starq.formats.hdf5.Hdf5;
import dev.starq.formats.storage.Contents;
import dev.starq.formats.storage.Probe;
import java.io.IOException;
import java.util.Optional;

/** Tells the versions of MAT files apart. */
public final class MatFiles {
    private MatFiles() {}

    /** Versions 5 to 7.3, whose header ends with a mark. */
    public static Optional<Contents> marked(Probe file) throws IOException {
        return switch (file.start().length() < Mat5.HEADER
                ? ""
                : file.start().substring(Mat5.HEADER - 4, Mat5.HEADER)) {
            case "\0\1IM" -> Optional.of(new Mat5(file.path(), LITTLE_ENDIAN).list());
            case "\1\0MI" -> Optional.of(new Mat5(file.path(), BIG_ENDIAN).list());
            case "\0\2IM", "\2\0MI" -> Optional.of(Hdf5.ofMatlab(file.path()));
            default -> Optional.empty();
        };
    }

    /** Opens a file of version 4, which only its name tells. */
    public static Optional<Contents> unmarked(Probe file) throws IOException {
        return file.endsWith("mat")
                ? Optional.of(Contents.of("MAT v4", file.path(), Mat4.list(file.path())))
                : Optional.empty();
    }
}
