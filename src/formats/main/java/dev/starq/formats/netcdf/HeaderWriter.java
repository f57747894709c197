package dev.starq.formats.netcdf;

import static java.nio.ByteOrder.BIG_ENDIAN;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starq.formats.array.NumberType;
import dev.starq.formats.description.Attribute;
import dev.starq.formats.description.Companion;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Writes the start of a classic NetCDF file: the header and the small variables. One large variable may follow them. */
final class HeaderWriter {

    private final int version;
    private final Map<String, Attribute> globals;
    private final List<Companion> variables;
    private final Map<String, Integer> dimensions = new LinkedHashMap<>();
    private final ByteArrayOutputStream out = new ByteArrayOutputStream();

    /** @param variables in types that the version has; the last may lack its values */
    private HeaderWriter(int version, Map<String, Attribute> globals, List<Companion> variables) {
        this.version = version;
        this.globals = globals;
        this.variables = variables;
    }

    static byte[] bytes(int version, Map<String, Attribute> globals, List<Companion> variables) {
        HeaderWriter writer = new HeaderWriter(version, globals, variables);
        for (Companion variable : variables.reversed()) {
            for (int axis = 0; axis < variable.dimensions().size(); axis++) {
                writer.dimensions.putIfAbsent(
                        variable.dimensions().get(axis), variable.shape().size(axis));
            }
        }
        // The first round measures the header.
        writer.header(0);
        writer.header(writer.out.size());
        variables.forEach(variable -> writer.padded(variable.type().encode(variable.values(), BIG_ENDIAN)));
        return writer.out.toByteArray();
    }

    private void header(long start) {
        out.reset();
        out.writeBytes(new byte[] {'C', 'D', 'F', (byte) version});
        count(0);
        list(Header.DIMENSIONS, dimensions.size());
        dimensions.forEach((name, size) -> {
            text(name);
            count(size);
        });
        attributes(globals);
        list(Header.VARIABLES, variables.size());
        List<String> names = List.copyOf(dimensions.keySet());
        for (Companion variable : variables) {
            long bytes =
                    Header.padded(variable.shape().count() * variable.type().bytes());
            text(variable.name());
            count(variable.dimensions().size());
            variable.dimensions().forEach(name -> count(names.indexOf(name)));
            attributes(variable.attributes());
            number(variable.type().codeIn(Header.TYPES), 4);
            count(Math.min(bytes, 0xffffffffL));
            number(start, 8);
            start += bytes;
        }
    }

    private void attributes(Map<String, Attribute> attributes) {
        list(Header.ATTRIBUTES, attributes.size());
        attributes.forEach((name, value) -> {
            text(name);
            NumberType type = value.type() == null ? null : storable(version, value.type());
            number(type == null ? Header.TEXT : type.codeIn(Header.TYPES), 4);
            if (type == null) {
                text(value.text());
            } else {
                count(value.numbers().size());
                padded(type.encode(value.toArray(), BIG_ENDIAN));
            }
        });
    }

    /** Returns a type itself, or the next wider one that a version has. */
    static NumberType storable(int version, NumberType type) {
        return switch (type) {
            case BOOL -> NumberType.INT8;
            case FLOAT16 -> NumberType.FLOAT32;
            case UINT8 -> version == Header.WIDE ? type : NumberType.INT16;
            case UINT16 -> version == Header.WIDE ? type : NumberType.INT32;
            case UINT32, INT64, UINT64 -> version == Header.WIDE ? type : NumberType.FLOAT64;
            default -> type;
        };
    }

    private void list(int tag, int length) {
        number(length == 0 ? 0 : tag, 4);
        count(length);
    }

    private void text(String text) {
        byte[] bytes = text.getBytes(UTF_8);
        count(bytes.length);
        padded(bytes);
    }

    private void count(long value) {
        number(value, version == Header.WIDE ? 8 : 4);
    }

    private void number(long value, int width) {
        out.write(ByteBuffer.allocate(8).putLong(value).array(), 8 - width, width);
    }

    private void padded(byte[] bytes) {
        out.writeBytes(Arrays.copyOf(bytes, (int) Header.padded(bytes.length)));
    }
}
