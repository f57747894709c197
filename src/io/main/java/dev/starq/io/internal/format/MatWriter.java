package dev.starq.io.internal.format;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.starq.io.FormatException;
import dev.starq.io.internal.array.Dataset;
import dev.starq.io.internal.array.NumberType;
import dev.starq.io.internal.array.Raster;
import dev.starq.io.internal.array.Shape;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.Map;

/** Writes one variable as an uncompressed version 5 MAT file. */
final class MatWriter {

    private MatWriter() {}

    static void write(Dataset dataset, NumberType type, OutputStream out) throws IOException {
        NumberType stored = switch (type) {
            case BOOL -> NumberType.UINT8;
            case FLOAT16 -> NumberType.FLOAT32;
            default -> type.real();
        };
        Shape shape = dataset.description().shape();
        Raster raster = Raster.of(shape, stored, LITTLE_ENDIAN, true);
        String given = dataset.description().name();
        byte[] name = (given.matches("[A-Za-z]\\w{0,62}") ? given : "A").getBytes(US_ASCII);
        int axes = Math.max(2, shape.axes());
        long length =
                16 + 8 + padded(4L * axes) + 8 + padded(name.length) + type.parts() * (8 + padded(raster.bytes()));
        if (length > Integer.MAX_VALUE) {
            throw new FormatException(
                    "a MAT variable holds at most 2 GB, but this one needs " + length + " bytes; write .npy or ENVI");
        }
        ByteBuffer head = ByteBuffer.allocate(512).order(LITTLE_ENDIAN);
        head.put("%-116s".formatted("MATLAB 5.0 MAT-file, written by starq").getBytes(US_ASCII));
        head.putLong(0)
                .putShort((short) 0x100)
                .put((byte) 'I')
                .put((byte) 'M')
                .putInt(Mat5.MATRIX)
                .putInt((int) length);
        int flags = (type.isComplex() ? Mat5.COMPLEX_FLAG : 0) | (type == NumberType.BOOL ? Mat5.LOGICAL_FLAG : 0);
        tag(head, NumberType.UINT32, 8)
                .putInt(flags | code(Mat5.CLASSES, stored))
                .putInt(0);
        tag(head, NumberType.INT32, 4L * axes);
        for (int axis = 0; axis < axes; axis++) {
            head.putInt(shape.size(axis));
        }
        tag(head.position((int) padded(head.position())), NumberType.INT8, name.length)
                .put(name);
        out.write(head.array(), 0, (int) padded(head.position()));
        for (int part = 0; part < type.parts(); part++) {
            out.write(tag(head.clear(), stored, raster.bytes()).array(), 0, 8);
            raster.write(dataset.grid().part(part), out);
            out.write(new byte[(int) (padded(raster.bytes()) - raster.bytes())]);
        }
    }

    private static ByteBuffer tag(ByteBuffer out, NumberType type, long bytes) {
        return out.putInt(code(Mat5.STORAGE, type)).putInt((int) bytes);
    }

    /** The number under which a table of a format lists a type. */
    static int code(Map<Integer, NumberType> table, NumberType type) {
        return table.entrySet().stream()
                .filter(entry -> entry.getValue() == type)
                .findFirst()
                .orElseThrow()
                .getKey();
    }

    private static long padded(long bytes) {
        return (bytes + 7) & -8;
    }
}
