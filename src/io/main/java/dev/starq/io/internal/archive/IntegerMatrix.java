package dev.starq.io.internal.archive;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import dev.starq.formats.array.Shape;
import dev.starq.formats.file.BadFileException;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;

/**
 * Unit vectors stored as integer directions: a reader divides each column by its norm.
 *
 * <p>A smooth column is stored as differences. Signs go to the lowest bit, and each byte of the result to an array of
 * its own, so that deflate sees one short alphabet at a time.
 */
public final class IntegerMatrix implements StoredMatrix {

    /** With this length, differences and their sign bit still fit four bytes. */
    public static final double MAX_LENGTH = 1 << 29;

    private final int rows;
    private final int parts;

    /** 1 for each column that holds differences. */
    private final byte[] differenced;

    /** The lowest bytes of all numbers, then the next, for as long as any is not 0. */
    private final List<MemorySegment> planes = new ArrayList<>();

    private IntegerMatrix(int rows, int parts, byte[] differenced) {
        this.rows = rows;
        this.parts = parts;
        this.differenced = differenced;
    }

    /** Stretches each of the leading unit columns to its length and rounds it. */
    public static IntegerMatrix round(StoredMatrix unit, double[] lengths, Arena arena) {
        IntegerMatrix result = new IntegerMatrix(unit.rows(), unit.parts(), new byte[lengths.length]);
        for (int j = 0; j < lengths.length; j++) {
            result.encode(j, round(unit.column(j), lengths[j]), arena);
        }
        return result;
    }

    /** Returns the squared distance by which rounding at this length moves a unit column. */
    public static double squaredError(double[] unit, double length) {
        int[] entries = round(unit, length);
        double squares = 0, error = 0;
        for (int entry : entries) {
            squares += (double) entry * entry;
        }
        double scale = 1 / Math.sqrt(squares);
        for (int i = 0; i < entries.length; i++) {
            error += (entries[i] * scale - unit[i]) * (entries[i] * scale - unit[i]);
        }
        return error;
    }

    private static int[] round(double[] values, double length) {
        double largest = 0;
        for (double value : values) {
            largest = Math.max(largest, Math.abs(value));
        }
        // A column of zeros would have no direction.
        double stretch = Math.max(length, 1 / largest);
        int[] entries = new int[values.length];
        for (int i = 0; i < entries.length; i++) {
            entries[i] = (int) Math.rint(values[i] * stretch);
        }
        return entries;
    }

    private void encode(int column, int[] entries, Arena arena) {
        boolean smooth = isSmooth(entries);
        differenced[column] = (byte) (smooth ? 1 : 0);
        int used = 0;
        for (int i = entries.length - 1; i >= 0; i--) {
            int value = entries[i] - (smooth && i >= parts ? entries[i - parts] : 0);
            entries[i] = (value << 1) ^ (value >> 31);
            used |= entries[i];
        }
        byte[] bytes = new byte[entries.length];
        for (int b = 0; b == 0 || (b < Integer.BYTES && used >>> (8 * b) != 0); b++) {
            if (b == planes.size()) {
                planes.add(arena.allocate((long) bytes.length * differenced.length));
            }
            for (int i = 0; i < bytes.length; i++) {
                bytes[i] = (byte) (entries[i] >>> (8 * b));
            }
            MemorySegment.copy(bytes, 0, planes.get(b), JAVA_BYTE, (long) column * bytes.length, bytes.length);
        }
    }

    private boolean isSmooth(int[] entries) {
        long plain = 0, differences = 0;
        for (int i = parts; i < entries.length; i++) {
            plain += Math.abs(entries[i]);
            differences += Math.abs(entries[i] - entries[i - parts]);
        }
        return differences < plain;
    }

    @Override
    public int rows() {
        return rows;
    }

    @Override
    public int parts() {
        return parts;
    }

    @Override
    public double[] column(int index) {
        int[] entries = new int[rows * parts];
        for (int b = 0; b < planes.size(); b++) {
            byte[] bytes = planes.get(b)
                    .asSlice((long) index * entries.length, entries.length)
                    .toArray(JAVA_BYTE);
            for (int i = 0; i < bytes.length; i++) {
                entries[i] |= (bytes[i] & 0xff) << (8 * b);
            }
        }
        double squares = 0;
        for (int i = 0; i < entries.length; i++) {
            int before = differenced[index] != 0 && i >= parts ? entries[i - parts] : 0;
            entries[i] = ((entries[i] >>> 1) ^ -(entries[i] & 1)) + before;
            squares += (double) entries[i] * entries[i];
        }
        double norm = Math.max(1, Math.sqrt(squares));
        double[] column = new double[entries.length];
        for (int i = 0; i < column.length; i++) {
            column[i] = entries[i] / norm;
        }
        return column;
    }

    @Override
    public void write(String name, ZipWriter zip) throws IOException {
        zip.bytes(name + "_diff", Shape.of(differenced.length), MemorySegment.ofArray(differenced));
        for (int b = 0; b < planes.size(); b++) {
            zip.bytes(name + "_" + b, Shape.of(parts, rows, differenced.length), planes.get(b));
        }
    }

    static IntegerMatrix read(String name, ZipReader zip, int rows, int count) throws IOException {
        int parts = zip.shape(name + "_0").size(0);
        if (parts != 1 && parts != 2) {
            throw new BadFileException("the array '" + name + "_0' has " + parts + " parts to a number");
        }
        IntegerMatrix result = new IntegerMatrix(rows, parts, zip.smallBytes(name + "_diff", count));
        for (int b = 0; b < Integer.BYTES && zip.has(name + "_" + b); b++) {
            result.planes.add(zip.bytes(name + "_" + b, Shape.of(parts, rows, count)));
        }
        return result;
    }
}
