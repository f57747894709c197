package dev.starq.command;

import static java.nio.ByteOrder.BIG_ENDIAN;
import static java.nio.ByteOrder.LITTLE_ENDIAN;

import dev.starq.formats.array.NumberType;
import dev.starq.formats.array.Raster;
import dev.starq.formats.array.Shape;
import dev.starq.formats.file.BadFileException;
import dev.starq.formats.storage.RawArray;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that describe a file without a header. */
final class RawOptions {

    enum Order {
        C,
        F
    }

    enum Endian {
        LITTLE,
        BIG
    }

    @Option(
            names = "--shape",
            paramLabel = "AxBxC",
            description = "Read raw numbers of this shape, such as 100x500x500.")
    @Nullable
    String shape;

    @Option(
            names = "--raw-type",
            paramLabel = "TYPE",
            description = "Their NumPy type, such as uint16, float32 or >f8.")
    @Nullable
    String type;

    @Option(
            names = {"--raw-order", "--order"},
            paramLabel = "C|F",
            description = "Whether the last axis runs fastest (C, the default) or the first (F).")
    @Nullable
    Order order;

    @Option(names = "--byte-order", paramLabel = "little|big", description = "Of raw numbers. Default: little.")
    @Nullable
    Endian endian;

    @Option(names = "--raw-offset", paramLabel = "BYTES", description = "What to skip before them. Default: 0.")
    long offset;

    /** Returns empty if the file is to speak for itself. An {@link IllegalArgumentException} is wrong usage. */
    Optional<RawArray> array() {
        if (shape == null && type == null && order == null && endian == null && offset == 0) {
            return Optional.empty();
        }
        if (shape == null || type == null) {
            throw new IllegalArgumentException("raw numbers need both --shape and --raw-type");
        }
        if (offset < 0) {
            throw new IllegalArgumentException("--raw-offset must not be negative, but is " + offset);
        }
        if (endian != null && type.startsWith(endian == Endian.BIG ? "<" : ">")) {
            throw new IllegalArgumentException("--byte-order contradicts --raw-type " + type);
        }
        return Optional.of(new RawArray(
                Raster.of(
                        shape(shape),
                        type(type),
                        endian == Endian.BIG || type.startsWith(">") ? BIG_ENDIAN : LITTLE_ENDIAN,
                        order == Order.F),
                offset));
    }

    private static Shape shape(String text) {
        String[] sizes = text.split(" *[xX,] *", -1);
        if (!Arrays.stream(sizes).allMatch(size -> size.matches("[1-9]\\d{0,9}"))) {
            throw new IllegalArgumentException("--shape must look like 100x500x500, but is '" + text + "'");
        }
        try {
            return Shape.claimed(Arrays.stream(sizes).mapToLong(Long::parseLong).toArray());
        } catch (BadFileException e) {
            throw new IllegalArgumentException("--shape " + text + " is too large", e);
        }
    }

    private static NumberType type(String text) {
        String name = text.replaceFirst("^[<>|=]", "");
        return Arrays.stream(NumberType.values())
                .filter(type ->
                        type.toString().equalsIgnoreCase(name) || type.code().equals(name))
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException(
                        "--raw-type must be one of " + List.of(NumberType.values()) + ", but is '" + text + "'"));
    }
}
