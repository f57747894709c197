package dev.starq.formats.array;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE_UNALIGNED;

import dev.starq.ElementType;
import dev.starq.Mode;
import dev.starq.Tensor;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SegmentAllocator;
import java.util.Arrays;
import java.util.function.DoublePredicate;
import java.util.stream.IntStream;

/**
 * A view with any number of axes, which is how files see a tensor.
 *
 * <p>A {@link ModeOrder} says how it is folded into a tensor.
 */
public final class Grid {

    /** The axis that is transformed unless the user picks another. */
    public static final int DEFAULT_AXIS = 2;

    private static final int MIN_LINE = 8;

    private final MemorySegment segment;
    private final ElementType type;
    private final Shape shape;
    /** A grid has at least three strides. */
    private final long[] strides;

    private final long offset;

    private Grid(MemorySegment segment, ElementType type, Shape shape, long[] strides, long offset) {
        this.segment = segment;
        this.type = type;
        this.shape = shape;
        this.strides = strides;
        this.offset = offset;
    }

    /** Returns a tensor of zeros that folds an array of this shape. */
    public static Tensor allocate(SegmentAllocator allocator, ElementType type, Shape shape, ModeOrder modes) {
        Shape folded = modes.folded(shape);
        return Tensor.allocate(allocator, type, folded.size(0), folded.size(1), folded.size(2));
    }

    /** Returns the three sizes of the tensor that folds an array. */
    public static Shape folded(Shape shape, int axis) {
        return ModeOrder.of(shape, axis).folded(shape);
    }

    /** Returns the array that a tensor folds. */
    public static Grid unfolding(Tensor a, Shape shape, ModeOrder modes) {
        if (a.isConjugated()) {
            throw new IllegalArgumentException("a conjugated view has no array of its own; copy it first");
        }
        int[] order = modes.axes(shape);
        long[] strides = new long[order.length];
        strides[order[0]] = a.stride(Mode.ONE);
        strides[order[1]] = a.stride(Mode.TWO);
        long step = a.stride(Mode.THREE);
        for (int i = 2; i < order.length; i++) {
            strides[order[i]] = step;
            step *= shape.size(order[i]);
        }
        return new Grid(a.segment(), a.type(), shape, strides, a.offset());
    }

    public static Grid of(Tensor a) {
        return unfolding(a, Shape.of(a.rows(), a.columns(), a.slices()), ModeOrder.PLAIN);
    }

    /** Returns a grid of real numbers on the heap, with the last axis the fastest. */
    public static Grid rowMajor(double[] values, Shape shape) {
        return packed(
                values,
                false,
                shape,
                IntStream.range(0, shape.axes()).map(i -> shape.axes() - 1 - i).toArray());
    }

    /** Doubles without a gap, with the axes from the fastest to the slowest in {@code order}. */
    static Grid packed(double[] values, boolean complex, Shape shape, int[] order) {
        long[] strides = new long[Math.max(3, shape.axes())];
        long step = 1;
        for (int axis : order) {
            strides[axis] = step;
            step *= shape.size(axis);
        }
        return new Grid(
                MemorySegment.ofArray(values),
                complex ? ElementType.COMPLEX128 : ElementType.FLOAT64,
                shape,
                strides,
                0);
    }

    public Shape shape() {
        return shape;
    }

    public boolean isComplex() {
        return type.isComplex();
    }

    public Grid range(int axis, int from, int to) {
        return new Grid(segment, type, shape.with(axis, to - from), strides, offset + from * strides[axis]);
    }

    /** Returns one page of rows x columns x pages x colours, as rows x columns x colours. */
    public Grid picture(int page) {
        return new Grid(
                segment,
                type,
                Shape.of(shape.size(0), shape.size(1), shape.size(3)),
                new long[] {strides[0], strides[1], strides.length > 3 ? strides[3] : 0},
                offset + page * strides[2]);
    }

    /** Sets every cell to a real value. */
    public void fill(double value) {
        copyFrom(new Grid(MemorySegment.ofArray(new double[] {value, 0}), type, shape, new long[strides.length], 0));
    }

    /** Sets the cells of a real grid that pass a test to NaN. */
    public void hide(DoublePredicate missing) {
        int[] axes = IntStream.range(0, strides.length)
                .filter(axis -> shape.size(axis) > 1)
                .toArray();
        if (axes.length <= 3) {
            Tensor cells = view(axes);
            cells.setAll((i, j, k) -> missing.test(cells.get(i, j, k)) ? Double.NaN : cells.get(i, j, k));
            return;
        }
        for (int i = 0; i < shape.size(axes[0]); i++) {
            range(axes[0], i, i + 1).hide(missing);
        }
    }

    /** Returns the real parts for 0, and the imaginary parts of a complex grid for 1. */
    public Grid part(int part) {
        if (!isComplex()) {
            return this;
        }
        long[] doubled = strides.clone();
        for (int axis = 0; axis < doubled.length; axis++) {
            doubled[axis] *= 2;
        }
        return new Grid(segment, type.real(), shape, doubled, 2 * offset + part);
    }

    /** Overwrites the grid with a decoder's numbers, whose axes run from the fastest to the slowest in {@code order}. */
    void copyFrom(Decoder numbers, int[] order, double[] buffer) {
        Grid packed = packed(buffer, isComplex(), shape, order);
        int along = lineAxis();
        if (along < 0) {
            numbers.gather(0, 1, buffer, (int) shape.count() * (isComplex() ? 2 : 1));
            copyFrom(packed);
            return;
        }
        // Each number is decoded on its way to its place, which saves a pass when the two orders differ.
        int length = shape.size(along), step = (int) packed.strides[along];
        int[] sizes = new int[order.length], index = new int[order.length];
        Arrays.setAll(sizes, level -> order[level] == along ? 1 : shape.size(order[level]));
        for (long from = 0, to = offset, lines = shape.count() / length; lines > 0; lines--) {
            numbers.gather((int) from, step, buffer, length);
            MemorySegment.copy(buffer, 0, segment, JAVA_DOUBLE_UNALIGNED, to * Double.BYTES, length);
            for (int level = 0, carry = 1; carry == 1 && level < order.length; level++) {
                carry = index[level] + 1 == sizes[level] ? 1 : 0;
                int move = carry == 1 ? -index[level] : 1;
                index[level] += move;
                from += move * packed.strides[order[level]];
                to += move * strides[order[level]];
            }
        }
    }

    /** Returns the axis along which doubles lie side by side, in runs that repay a bulk copy; -1 if there is none. */
    private int lineAxis() {
        for (int axis = 0; type == ElementType.FLOAT64 && axis < shape.axes(); axis++) {
            if (strides[axis] == 1 && shape.size(axis) >= MIN_LINE) {
                return axis;
            }
        }
        return -1;
    }

    /** Copies a grid of the same shape, three axes at a time. */
    public void copyFrom(Grid source) {
        int[] axes = IntStream.range(0, strides.length)
                .filter(axis -> shape.size(axis) > 1)
                .toArray();
        if (axes.length <= 3) {
            view(axes).copyFrom(source.view(axes));
            return;
        }
        // Peel off the axis that is slowest in both, so that the inner copies move along memory.
        int outer = axes[0];
        for (int axis : axes) {
            outer = Math.min(strides[axis], source.strides[axis]) > Math.min(strides[outer], source.strides[outer])
                    ? axis
                    : outer;
        }
        for (int i = 0; i < shape.size(outer); i++) {
            range(outer, i, i + 1).copyFrom(source.range(outer, i, i + 1));
        }
    }

    private Tensor view(int[] axes) {
        int[] sizes = {1, 1, 1};
        long[] steps = new long[3];
        for (int i = 0; i < axes.length; i++) {
            sizes[i] = shape.size(axes[i]);
            steps[i] = strides[axes[i]];
        }
        return Tensor.wrap(segment, type, sizes, steps, offset);
    }

    /** Returns the lengths of the axes that the tubes fold, fastest first. */
    public static int[] tubeAxes(Shape shape, int axis) {
        return ModeOrder.of(shape, axis).tubeAxes(shape);
    }
}
