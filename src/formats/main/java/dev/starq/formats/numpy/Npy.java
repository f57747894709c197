package dev.starq.formats.numpy;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.starq.formats.array.Grid;
import dev.starq.formats.array.NumberType;
import dev.starq.formats.array.Raster;
import dev.starq.formats.array.Shape;
import dev.starq.formats.file.BadFileException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** NumPy's .npy format, versions 1 to 3. */
public final class Npy {

    /** What a header says, and the bytes that it takes. */
    public record Header(Raster raster, int length) {}

    /** The header is sound, but the array holds text, records or Python objects. */
    public static final class NotNumericException extends IOException {
        private static final long serialVersionUID = 1;

        NotNumericException(String dtype) {
            super("the array's dtype " + dtype + " is not a supported type of number");
        }
    }

    private static final byte[] MAGIC = "\u0093NUMPY".getBytes(ISO_8859_1);
    private static final int MAX_HEADER = 1 << 16;

    private Npy() {}

    public static boolean matches(byte[] start) {
        return start.length >= MAGIC.length && Arrays.equals(start, 0, MAGIC.length, MAGIC, 0, MAGIC.length);
    }

    /** Leaves the stream at the first number. */
    public static Header readHeader(InputStream in) throws IOException {
        byte[] start = in.readNBytes(MAGIC.length + 2);
        if (start.length < MAGIC.length + 2 || !matches(start)) {
            throw new BadFileException("not a .npy array: it does not start with the NUMPY mark");
        }
        int version = start[MAGIC.length] & 0xff, width = version == 1 ? 2 : 4;
        if (version < 1 || version > 3) {
            throw new BadFileException(".npy version " + version + " is unknown; versions 1 to 3 can be read");
        }
        int length = ByteBuffer.wrap(Arrays.copyOf(in.readNBytes(width), 4))
                .order(ByteOrder.LITTLE_ENDIAN)
                .getInt();
        byte[] text = in.readNBytes(Math.clamp(length, 0, MAX_HEADER));
        if (text.length != length) {
            throw new BadFileException(
                    "the .npy header is cut short, or longer than the limit of " + MAX_HEADER + " bytes");
        }
        return new Header(parse(new String(text, ISO_8859_1)), start.length + width + length);
    }

    public static void write(Grid source, NumberType type, OutputStream out) throws IOException {
        writeHeader(source.shape(), type, out).write(source, out);
    }

    /** Announces little-endian numbers in column-major order. */
    public static Raster writeHeader(Shape shape, NumberType type, OutputStream out) throws IOException {
        String sizes = shape.sizes().stream().map(size -> size + ",").collect(Collectors.joining(" "));
        String text = "{'descr': '" + (type.bytes() == 1 ? "|" : "<") + type.code()
                + "', 'fortran_order': True, 'shape': (" + sizes + "), }";
        // The numbers start at a multiple of 64 bytes.
        text += " ".repeat(Math.floorMod(-(MAGIC.length + 5 + text.length()), 64)) + "\n";
        out.write(MAGIC);
        out.write(new byte[] {1, 0, (byte) text.length(), (byte) (text.length() >> 8)});
        out.write(text.getBytes(ISO_8859_1));
        return Raster.of(shape, type, ByteOrder.LITTLE_ENDIAN, true);
    }

    private static Raster parse(String header) throws IOException {
        String dtype = field(header, "descr", "['\"]([^'\"]*)['\"]|(\\[)");
        boolean columnMajor = field(header, "fortran_order", "(True)|(False)").equals("True");
        String[] sizes =
                field(header, "shape", "\\(([^()]*)\\)").replace("L", "").split(",", -1);
        long[] shape;
        try {
            shape = Arrays.stream(sizes)
                    .map(String::strip)
                    .filter(size -> !size.isEmpty())
                    .mapToLong(Long::parseLong)
                    .toArray();
        } catch (NumberFormatException e) {
            throw new BadFileException("the shape in the .npy header is not a list of sizes", e);
        }
        ByteOrder order = dtype.startsWith(">")
                ? ByteOrder.BIG_ENDIAN
                : dtype.startsWith("<") ? ByteOrder.LITTLE_ENDIAN : ByteOrder.nativeOrder();
        for (NumberType type : NumberType.values()) {
            if (dtype.replaceFirst("^[<>|=]", "").equals(type.code())) {
                return Raster.of(Shape.claimed(shape), type, order, columnMajor);
            }
        }
        throw new NotNumericException(dtype.equals("[") ? "with named fields" : dtype);
    }

    private static String field(String header, String key, String value) throws BadFileException {
        Matcher match = Pattern.compile("['\"]" + key + "['\"]\\s*:\\s*(?:" + value + ")")
                .matcher(header);
        if (!match.find()) {
            throw new BadFileException("the .npy header has no valid '" + key + "'");
        }
        return match.group(1) != null ? match.group(1) : match.group(2);
    }
}
