package dev.starq.formats.array;

import dev.starq.formats.file.BadFileException;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;

/** The sizes of an array with any number of axes. */
public record Shape(List<Integer> sizes) implements Serializable {

    public static final int MAX_AXES = 32;

    /** Times the 16 bytes of the widest number, this still fits a long with room to spare. */
    private static final double MAX_ELEMENTS = 0x1p48;

    public Shape {
        sizes = List.copyOf(sizes);
    }

    public static Shape of(int... sizes) {
        return new Shape(Arrays.stream(sizes).boxed().toList());
    }

    /** Returns the shape that a file claims. */
    public static Shape claimed(long... sizes) throws BadFileException {
        if (sizes.length > MAX_AXES) {
            throw new BadFileException("the header claims " + sizes.length + " axes; the limit is " + MAX_AXES);
        }
        double count = 1;
        for (long size : sizes) {
            count *= Math.max(1, size);
            if (size < 0 || size > Integer.MAX_VALUE || count > MAX_ELEMENTS) {
                throw new BadFileException("the header claims the shape " + Arrays.toString(sizes)
                        + "; the limits are 2^31 - 1 along an axis and 2^48 in all");
            }
        }
        return of(Arrays.stream(sizes).mapToInt(size -> (int) size).toArray());
    }

    public int axes() {
        return sizes.size();
    }

    /** Returns the size along an axis, which is 1 beyond the last one. */
    public int size(int axis) {
        return axis < axes() ? sizes.get(axis) : 1;
    }

    public long count() {
        long count = 1;
        for (int size : sizes) {
            count *= size;
        }
        return count;
    }

    /** Returns how many axes are longer than 1. */
    public int extent() {
        return (int) sizes.stream().filter(size -> size > 1).count();
    }

    /** Returns this shape with another size along an axis, adding axes of size 1 if it is new. */
    public Shape with(int axis, int size) {
        int[] changed = new int[size == 1 ? axes() : Math.max(axes(), axis + 1)];
        Arrays.setAll(changed, i -> i == axis ? size : size(i));
        return of(changed);
    }

    /** Returns this shape without its last axis, if that is the given one and has the size 1. */
    public Shape squeezed(int axis) {
        return axis == axes() - 1 && size(axis) == 1 ? new Shape(sizes.subList(0, axis)) : this;
    }

    @Override
    public String toString() {
        return sizes.isEmpty() ? "scalar" : sizes.stream().map(String::valueOf).collect(Collectors.joining("x"));
    }
}
