package dev.starq.codec;

import java.io.Serializable;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.zip.CRC32C;

/** Some whole tubes: a column-major plane for each slice. */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Tile(int rows, int columns, double[][] planes) implements Serializable {
    public static Tile zeros(int rows, int columns, int slices) {
        return new Tile(rows, columns, new double[slices][rows * columns]);
    }

    public int area() {
        return rows * columns;
    }

    public Tile copy() {
        return new Tile(
                rows, columns, Arrays.stream(planes).map(double[]::clone).toArray(double[][]::new));
    }

    /** Returns a copy of at most so many tubes, as nearly a square as fits. Its place is given as shares of the room down and across. */
    public Tile patch(int tubes, double down, double across) {
        int height = Math.clamp(Math.max((int) Math.sqrt(tubes), tubes / columns), 1, rows),
                width = Math.clamp(tubes / height, 1, columns);
        Tile part = zeros(height, width, planes.length);
        for (int k = 0; k < planes.length; k++) {
            for (int j = 0; j < width; j++) {
                System.arraycopy(
                        planes[k],
                        (int) (down * (rows - height)) + ((int) (across * (columns - width)) + j) * rows,
                        part.planes[k],
                        j * height,
                        height);
            }
        }
        return part;
    }

    /** Returns the CRC-32C of the numbers as little-endian doubles. */
    int checksum() {
        CRC32C crc = new CRC32C();
        ByteBuffer bytes = ByteBuffer.allocate(Double.BYTES * area()).order(ByteOrder.LITTLE_ENDIAN);
        DoubleBuffer numbers = bytes.asDoubleBuffer();
        for (double[] plane : planes) {
            numbers.put(0, plane);
            crc.update(bytes.array());
        }
        return (int) crc.getValue();
    }
}
