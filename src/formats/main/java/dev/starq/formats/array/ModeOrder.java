package dev.starq.formats.array;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;

/**
 * Says which axes of an array become the three modes of its tensor. The other axes are folded into mode 3, each slower
 * than the one before.
 */
public record ModeOrder(int row, int column, int axis) implements Serializable {
    /** The axes as they come. */
    public static final ModeOrder PLAIN = leading(Grid.DEFAULT_AXIS);

    /** Returns the order for a transformed axis. Rows and columns pass over axes of size 1 if longer ones follow. */
    public static ModeOrder of(Shape shape, int axis) {
        int[] chosen = leading(axis)
                .others(shape)
                .boxed()
                .sorted(Comparator.comparing(other -> shape.size(other) == 1))
                .limit(2)
                .mapToInt(Integer::intValue)
                .sorted()
                .toArray();
        return new ModeOrder(chosen[0], chosen[1], axis);
    }

    /** Returns the order of archives up to format version 3: rows and columns are the first two other axes. */
    public static ModeOrder leading(int axis) {
        return new ModeOrder(axis == 0 ? 1 : 0, axis < 2 ? 2 : 1, axis);
    }

    /** Returns the axes that become modes 1, 2 and 3, and then those that are folded into mode 3. */
    public int[] axes(Shape shape) {
        return IntStream.concat(
                        IntStream.of(row, column, axis), others(shape).filter(other -> other != row && other != column))
                .toArray();
    }

    /** Returns the three sizes of the tensor. */
    public Shape folded(Shape shape) {
        double n3 = Arrays.stream(tubeAxes(shape)).asDoubleStream().reduce(1, (a, b) -> a * b);
        if (n3 > Integer.MAX_VALUE) {
            throw new IllegalArgumentException(
                    "folding " + shape + " gives " + (long) n3 + " slices; the limit is 2^31 - 1");
        }
        return Shape.of(shape.size(row), shape.size(column), shape.count() == 0 ? 1 : (int) n3);
    }

    /** Returns the lengths of the axes that the tubes fold, fastest first. */
    public int[] tubeAxes(Shape shape) {
        return Arrays.stream(axes(shape)).skip(2).map(shape::size).toArray();
    }

    private IntStream others(Shape shape) {
        int axes = Math.max(3, shape.axes());
        if (axis < 0 || axis >= axes) {
            throw new IllegalArgumentException(
                    "the axis must be from 0 to " + (axes - 1) + " for " + shape + ", but is " + axis);
        }
        return IntStream.range(0, axes).filter(other -> other != axis);
    }
}
