package dev.starq;

import java.math.BigInteger;

/** Where the elements of a tensor lie: element (i, j, k) is number {@code offset + i s1 + j s2 + k s3}. */
record Layout(int n1, int n2, int n3, long s1, long s2, long s3, long offset) {

    private static final Mode[] MODES = Mode.values();

    Layout {
        if (n1 < 0 || n2 < 0 || n3 < 0) {
            throw new IllegalArgumentException("sizes must not be negative: " + n1 + "x" + n2 + "x" + n3);
        }
    }

    static Layout columnMajor(int n1, int n2, int n3) {
        return new Layout(n1, n2, n3, 1, n1, (long) n1 * n2, 0);
    }

    int size(Mode mode) {
        return switch (mode) {
            case ONE -> n1;
            case TWO -> n2;
            case THREE -> n3;
        };
    }

    long stride(Mode mode) {
        return switch (mode) {
            case ONE -> s1;
            case TWO -> s2;
            case THREE -> s3;
        };
    }

    long count() {
        return (long) n1 * n2 * n3;
    }

    /** Returns the size in bytes, which may exceed any machine's memory. */
    BigInteger bytes(ElementType type) {
        return BigInteger.valueOf((long) n1 * n2).multiply(BigInteger.valueOf((long) n3 * type.bytes()));
    }

    long index(int i, int j, int k) {
        if (i < 0 || i >= n1 || j < 0 || j >= n2 || k < 0 || k >= n3) {
            throw new IndexOutOfBoundsException("(" + i + ", " + j + ", " + k + ") is outside " + shape());
        }
        return offset + i * s1 + j * s2 + k * s3;
    }

    Layout range(Mode mode, int from, int to) {
        if (from < 0 || to < from || to > size(mode)) {
            throw new IndexOutOfBoundsException(from + ":" + to + " is outside mode " + mode + " of " + shape());
        }
        int size = to - from;
        return new Layout(
                mode == Mode.ONE ? size : n1,
                mode == Mode.TWO ? size : n2,
                mode == Mode.THREE ? size : n3,
                s1,
                s2,
                s3,
                offset + from * stride(mode));
    }

    /** Returns a column-major layout of this shape, with one size replaced. */
    Layout resized(Mode mode, int size) {
        return columnMajor(mode == Mode.ONE ? size : n1, mode == Mode.TWO ? size : n2, mode == Mode.THREE ? size : n3);
    }

    Layout repeated(Mode mode, int size) {
        Layout shape = resized(mode, size);
        return new Layout(
                shape.n1,
                shape.n2,
                shape.n3,
                mode == Mode.ONE ? 0 : s1,
                mode == Mode.TWO ? 0 : s2,
                mode == Mode.THREE ? 0 : s3,
                offset);
    }

    Layout permute(Mode a, Mode b, Mode c) {
        return new Layout(size(a), size(b), size(c), stride(a), stride(b), stride(c), offset);
    }

    /** Returns the lowest element number in use, or with {@code highest} the highest. Throws if that overflows. */
    long extreme(boolean highest) {
        long index = offset;
        for (Mode mode : MODES) {
            if (stride(mode) > 0 == highest) {
                index = Math.addExact(index, Math.multiplyExact(stride(mode), size(mode) - 1));
            }
        }
        return index;
    }

    /** Returns the modes, from the one that moves least through memory to the one that moves most. The array is not to be changed. */
    Mode[] memoryOrder() {
        if (pace(Mode.ONE) <= pace(Mode.TWO) && pace(Mode.TWO) <= pace(Mode.THREE)) {
            return MODES;
        }
        Mode[] modes = Mode.values();
        for (int round = 0; round < 3; round++) {
            int i = round % 2;
            if (pace(modes[i]) > pace(modes[i + 1])) {
                Mode slower = modes[i];
                modes[i] = modes[i + 1];
                modes[i + 1] = slower;
            }
        }
        return modes;
    }

    /** Returns false if each stride clears all that the smaller ones reach, so that no two elements share a place. */
    boolean mayRepeat() {
        long reach = 0;
        for (Mode mode : memoryOrder()) {
            if (size(mode) > 1 && Math.abs(stride(mode)) <= reach) {
                return count() > 0;
            }
            reach += size(mode) > 1 ? pace(mode) * (size(mode) - 1) : 0;
        }
        return false;
    }

    String shape() {
        return n1 + "x" + n2 + "x" + n3;
    }

    private long pace(Mode mode) {
        return size(mode) > 1 && stride(mode) != 0 ? Math.abs(stride(mode)) : Long.MAX_VALUE;
    }
}
