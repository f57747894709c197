package dev.starq.formats.matlab;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.starq.formats.array.Grid;
import dev.starq.formats.array.NumberType;
import dev.starq.formats.array.Raster;
import dev.starq.formats.array.Shape;
import dev.starq.formats.description.Description;
import dev.starq.formats.file.BadFileException;
import dev.starq.formats.storage.Variable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Lists the matrices of a version 4 MAT file. Each has five integers, a name, and its real and imaginary parts. */
final class Mat4 {

    private static final int HEADER = 20;
    private static final int MAX_NAME = 4096;
    private static final List<NumberType> TYPES = List.of(
            NumberType.FLOAT64,
            NumberType.FLOAT32,
            NumberType.INT32,
            NumberType.INT16,
            NumberType.UINT16,
            NumberType.UINT8);

    private Mat4() {}

    static List<Variable> list(Path file) throws IOException {
        List<Variable> variables = new ArrayList<>();
        long size = Files.size(file);
        try (InputStream in = Files.newInputStream(file)) {
            for (long position = 0; position < size; ) {
                ByteBuffer header = ByteBuffer.wrap(in.readNBytes(HEADER));
                // The decimal digits of the first integer are the byte order, 0, the type and the kind of matrix.
                boolean whole = header.remaining() == HEADER, big = whole && header.getInt(0) / 100 == 10;
                header.order(big ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
                int code = whole ? header.getInt() - (big ? 1000 : 0) : -1;
                if (code < 0 || code / 10 >= TYPES.size() || header.getInt(16) < 1 || header.getInt(16) > MAX_NAME) {
                    throw new BadFileException(
                            "not a MAT file, or a damaged one: byte " + position + " starts no known header");
                }
                Raster raster = Raster.of(
                        Shape.claimed(header.getInt(), header.getInt()), TYPES.get(code / 10), header.order(), true);
                int parts = header.getInt() == 0 ? 1 : 2, nameLength = header.getInt();
                String name = new String(in.readNBytes(nameLength), ISO_8859_1).replace("\0", "");
                long start = position + HEADER + nameLength;
                raster.requireBytes(Math.floorDiv(size - start, parts), "the variable " + name);
                if (code % 10 == 0) {
                    NumberType type = parts == 1 ? raster.type() : raster.type().complex();
                    variables.add(Variable.loaded(
                            new Description(name, raster.shape(), type),
                            target -> load(file, start, raster, target.allocate())));
                }
                in.skipNBytes(raster.bytes() * parts);
                position = start + raster.bytes() * parts;
            }
        }
        return variables;
    }

    private static void load(Path file, long start, Raster raster, Grid grid) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            in.skipNBytes(start);
            raster.read(in, grid.part(0));
            if (grid.isComplex()) {
                raster.read(in, grid.part(1));
            }
        }
    }
}
