package dev.starq.formats.matlab;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.starq.formats.array.NumberType;
import dev.starq.formats.array.Raster;
import dev.starq.formats.array.Shape;
import dev.starq.formats.description.Dataset;
import dev.starq.formats.description.Description;
import dev.starq.formats.file.BadFileException;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;

/** Writes one variable as an uncompressed version 5 MAT file. */
public final class MatWriter {

    private MatWriter() {}

    /** Returns the size of the file. Refuses an array that is too large for the format. */
    public static long bytes(Description description) throws BadFileException {
        Shape shape = description.shape();
        long numbers = 8 + padded(shape.count() * stored(description.type()).bytes());
        long length = 16
                + 8
                + padded(4L * Math.max(2, shape.axes()))
                + 8
                + padded(name(description).length)
                + description.type().parts() * numbers;
        if (length > Integer.MAX_VALUE) {
            throw new BadFileException(
                    "a MAT variable holds at most 2 GB, but this one needs " + length + " bytes; write .npy or ENVI");
        }
        return Mat5.HEADER + 8 + length;
    }

    public static void write(Dataset dataset, OutputStream out) throws IOException {
        NumberType type = dataset.description().type(), stored = stored(type);
        Shape shape = dataset.description().shape();
        Raster raster = Raster.of(shape, stored, LITTLE_ENDIAN, true);
        byte[] name = name(dataset.description());
        int axes = Math.max(2, shape.axes());
        long length = bytes(dataset.description()) - Mat5.HEADER - 8;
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
                .putInt(flags | stored.codeIn(Mat5.CLASSES))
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

    private static NumberType stored(NumberType type) {
        return switch (type) {
            case BOOL -> NumberType.UINT8;
            case FLOAT16 -> NumberType.FLOAT32;
            default -> type.real();
        };
    }

    private static byte[] name(Description description) {
        return (description.name().matches("[A-Za-z]\\w{0,62}") ? description.name() : "A").getBytes(US_ASCII);
    }

    private static ByteBuffer tag(ByteBuffer out, NumberType type, long bytes) {
        return out.putInt(type.codeIn(Mat5.STORAGE)).putInt((int) bytes);
    }

    private static long padded(long bytes) {
        return (bytes + 7) & -8;
    }
}
