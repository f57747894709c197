package dev.starq.io.archive;

import dev.starq.ElementType;
import dev.starq.Tensor;
import dev.starq.io.array.FormatException;
import dev.starq.io.array.Shape;
import java.io.IOException;
import java.lang.foreign.SegmentAllocator;
import java.util.Arrays;

/**
 * Unit vectors stored as integer directions: a reader divides each column by its norm.
 *
 * <p>A smooth column is stored as differences. Signs go to the lowest bit, and each byte of the result to an array of
 * its own, so that deflate sees one short alphabet at a time.
 */
final class IntegerColumns implements Columns {

    /** With this length, differences and their sign bit still fit four bytes. */
    static final double MAX_LENGTH = 1 << 29;

    private final int rows;
    private final int parts;
    private final int count;
    private final int[] entries;

    private IntegerColumns(int rows, int parts, int count, int[] entries) {
        this.rows = rows;
        this.parts = parts;
        this.count = count;
        this.entries = entries;
    }

    /** Stretches each unit column to its length and rounds it. */
    static IntegerColumns round(Tensor unit, double[] lengths) {
        int parts = unit.type().isComplex() ? 2 : 1, height = unit.rows() * parts;
        double[] values = unit.toDoubleArray();
        int[] entries = new int[values.length];
        for (int j = 0; j < lengths.length; j++) {
            double largest = 0;
            for (int i = j * height; i < (j + 1) * height; i++) {
                largest = Math.max(largest, Math.abs(values[i]));
            }
            // A column of zeros would have no direction.
            double length = Math.max(lengths[j], 1 / largest);
            for (int i = j * height; i < (j + 1) * height; i++) {
                entries[i] = (int) Math.rint(values[i] * length);
            }
        }
        return new IntegerColumns(unit.rows(), parts, lengths.length, entries);
    }

    @Override
    public Tensor decode(SegmentAllocator allocator) {
        int height = rows * parts;
        double[] values = new double[entries.length];
        for (int j = 0; j < count; j++) {
            double squares = 0;
            for (int i = j * height; i < (j + 1) * height; i++) {
                squares += (double) entries[i] * entries[i];
            }
            double norm = Math.max(1, Math.sqrt(squares));
            for (int i = j * height; i < (j + 1) * height; i++) {
                values[i] = entries[i] / norm;
            }
        }
        return Tensor.allocate(allocator, parts == 1 ? ElementType.FLOAT64 : ElementType.COMPLEX128, rows, count, 1)
                .copyFrom(values);
    }

    @Override
    public void write(String name, ZipWriter zip) throws IOException {
        int height = rows * parts, used = 0;
        byte[] differenced = new byte[count];
        int[] codes = new int[entries.length];
        for (int j = 0; j < count; j++) {
            differenced[j] = (byte) (isSmooth(j * height, height) ? 1 : 0);
            for (int i = 0, at = j * height; i < height; i++, at++) {
                int value = entries[at] - (differenced[j] == 1 && i >= parts ? entries[at - parts] : 0);
                codes[at] = (value << 1) ^ (value >> 31);
                used |= codes[at];
            }
        }
        zip.bytes(name + "_diff", Shape.of(count), differenced);
        byte[] plane = new byte[codes.length];
        for (int b = 0; b == 0 || (b < Integer.BYTES && used >>> (8 * b) != 0); b++) {
            for (int i = 0; i < codes.length; i++) {
                plane[i] = (byte) (codes[i] >>> (8 * b));
            }
            zip.bytes(name + "_" + b, Shape.of(parts, rows, count), plane);
        }
    }

    static IntegerColumns read(String name, ZipReader zip, int rows, int count) throws IOException {
        int parts = zip.shape(name + "_0").size(0);
        if (parts != 1 && parts != 2) {
            throw new FormatException("the array '" + name + "_0' has " + parts + " parts to a number");
        }
        Shape shape = Shape.of(parts, rows, count);
        int[] entries = new int[0];
        for (int b = 0; b < Integer.BYTES && zip.has(name + "_" + b); b++) {
            byte[] plane = zip.bytes(name + "_" + b, shape);
            entries = Arrays.copyOf(entries, plane.length);
            for (int i = 0; i < plane.length; i++) {
                entries[i] |= (plane[i] & 0xff) << (8 * b);
            }
        }
        byte[] differenced = zip.bytes(name + "_diff", Shape.of(count));
        for (int j = 0, at = 0; j < count; j++) {
            for (int i = 0; i < rows * parts; i++, at++) {
                entries[at] = ((entries[at] >>> 1) ^ -(entries[at] & 1))
                        + (differenced[j] != 0 && i >= parts ? entries[at - parts] : 0);
            }
        }
        return new IntegerColumns(rows, parts, count, entries);
    }

    private boolean isSmooth(int start, int height) {
        long plain = 0, differences = 0;
        for (int at = start + parts; at < start + height; at++) {
            plain += Math.abs(entries[at]);
            differences += Math.abs(entries[at] - entries[at - parts]);
        }
        return differences < plain;
    }
}
