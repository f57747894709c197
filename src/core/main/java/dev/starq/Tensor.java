package dev.starq;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_FLOAT_UNALIGNED;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Workers;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SegmentAllocator;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * An n1 x n2 x n3 array of numbers in a memory segment: n3 frontal slices of n1 rows and n2 columns. A matrix is a
 * tensor with one slice.
 *
 * <p>A tensor does not own its memory, and is usable as long as the segment's arena is open. Slices, ranges and
 * permutations are views that share it. Java arrays hold the elements in column-major order, a complex element as two
 * numbers.
 *
 * <p>The view is immutable, but its elements are not: any number of threads may read them, and a writer needs the
 * elements to itself. An access throws {@link IllegalStateException} once the arena is closed, and {@link
 * WrongThreadException} from a thread that a confined arena shuts out.
 */
public final class Tensor {

    /** Gives each element its value. */
    @FunctionalInterface
    public interface Generator {
        /** {@return the real number for element (i, j, k)} */
        double at(int i, int j, int k);
    }

    private static final int ALIGNMENT = 64;

    /** No machine has this much memory, and byte offsets below it cannot overflow. */
    private static final int MAX_ADDRESS_BITS = 60;

    private final MemorySegment segment;
    private final ElementType type;
    private final Layout layout;
    private final boolean conjugated;

    /** Made on first use. Threads that race make equal ones. */
    private @Nullable Batch batch;

    Tensor(MemorySegment segment, ElementType type, Layout layout) {
        this(segment, type, layout, false);
    }

    private Tensor(MemorySegment segment, ElementType type, Layout layout, boolean conjugated) {
        this.conjugated = conjugated;
        this.segment = segment;
        this.type = type;
        this.layout = layout;
    }

    /**
     * {@return a new column-major tensor of zeros, aligned to 64 bytes}
     *
     * @throws IllegalArgumentException if a size is negative, or the bytes could not be addressed
     * @throws OutOfMemoryError if the allocator has too little; the message gives the bytes
     */
    public static Tensor allocate(SegmentAllocator allocator, ElementType type, int n1, int n2, int n3) {
        Tensor tensor = blank(allocator, type, n1, n2, n3);
        tensor.segment.fill((byte) 0);
        return tensor;
    }

    /** Returns a new tensor for a result, from an allocator that must not hand out the memory of an operand. */
    static Tensor result(SegmentAllocator allocator, ElementType type, int n1, int n2, int n3, Tensor... operands) {
        Tensor out = blank(allocator, type, n1, n2, n3);
        Require.output("the allocator's memory", out, type, n1, n2, n3, operands);
        return out;
    }

    /** Returns a new tensor that holds whatever the allocator left there. */
    static Tensor blank(SegmentAllocator allocator, ElementType type, int n1, int n2, int n3) {
        Layout layout = Layout.columnMajor(n1, n2, n3);
        long bytes = bytes(layout, type);
        try {
            return new Tensor(allocator.allocate(bytes, ALIGNMENT), type, layout);
        } catch (OutOfMemoryError e) {
            throw (OutOfMemoryError)
                    new OutOfMemoryError(need(layout, type) + ", which are not available").initCause(e);
        }
    }

    /**
     * {@return a view of the start of a segment as a column-major tensor}
     *
     * @throws IllegalArgumentException if a size is negative, or the segment is too short
     */
    public static Tensor wrap(MemorySegment segment, ElementType type, int n1, int n2, int n3) {
        Layout layout = Layout.columnMajor(n1, n2, n3);
        if (bytes(layout, type) > segment.byteSize()) {
            throw new IllegalArgumentException(need(layout, type) + ", but the segment has " + segment.byteSize());
        }
        return new Tensor(segment, type, layout);
    }

    /**
     * {@return a view of an array as a real column-major tensor}
     *
     * @throws IllegalArgumentException unless the array has n1 n2 n3 numbers
     */
    public static Tensor wrap(double[] values, int n1, int n2, int n3) {
        return Samples.exactly(MemorySegment.ofArray(values), ElementType.FLOAT64, n1, n2, n3);
    }

    /**
     * {@return a view of an array as a real column-major tensor}
     *
     * @throws IllegalArgumentException unless the array has n1 n2 n3 numbers
     */
    public static Tensor wrap(float[] values, int n1, int n2, int n3) {
        return Samples.exactly(MemorySegment.ofArray(values), ElementType.FLOAT32, n1, n2, n3);
    }

    /**
     * {@return a view of the start of a segment in C order, as NumPy lays an array out: k runs fastest}
     *
     * @throws IllegalArgumentException if a size is negative, or the segment is too short
     */
    public static Tensor wrapRowMajor(MemorySegment segment, ElementType type, int n1, int n2, int n3) {
        Tensor columnMajor = wrap(segment, type, n1, n2, n3);
        return new Tensor(columnMajor.segment, type, new Layout(n1, n2, n3, (long) n2 * n3, n3, 1, 0));
    }

    /**
     * {@return a view of a segment with any strides} Element (i, j, k) is number {@code offset + i strides[0] + j
     * strides[1] + k strides[2]} of the segment.
     *
     * @param shape n1, n2 and n3
     * @param strides in elements; they may be negative, and zero in a tensor that is only read
     * @param offset in elements
     * @throws IllegalArgumentException if an element would lie outside the segment
     */
    public static Tensor wrap(MemorySegment segment, ElementType type, int[] shape, long[] strides, long offset) {
        Require.that(shape.length == 3 && strides.length == 3, "shape and strides must have three entries each");
        Layout layout = new Layout(shape[0], shape[1], shape[2], strides[0], strides[1], strides[2], offset);
        long capacity = segment.byteSize() / type.bytes();
        try {
            Require.that(
                    bytes(layout, type) == 0 || (layout.extreme(false) >= 0 && layout.extreme(true) < capacity),
                    "the view reaches from element %d to %d, but the segment has %d",
                    layout.extreme(false),
                    layout.extreme(true),
                    capacity);
        } catch (ArithmeticException overflow) {
            throw new IllegalArgumentException("the strides reach beyond any segment", overflow);
        }
        return new Tensor(segment, type, layout);
    }

    /**
     * {@return a read-only, column-major view of a file, mapped until the arena is closed} To write to a file, map it
     * with {@link FileChannel#map} and {@link #wrap} the segment.
     *
     * @param position the byte at which the elements start
     * @throws IOException if the file cannot be read or is too short
     */
    public static Tensor map(Arena arena, Path file, long position, ElementType type, int n1, int n2, int n3)
            throws IOException {
        Layout layout = Layout.columnMajor(n1, n2, n3);
        long bytes = bytes(layout, type);
        try (FileChannel channel = FileChannel.open(file)) {
            if (channel.size() - position < bytes) {
                throw new IOException(
                        need(layout, type) + " after byte " + position + ", but " + file + " has " + channel.size());
            }
            return new Tensor(channel.map(FileChannel.MapMode.READ_ONLY, position, bytes, arena), type, layout);
        }
    }

    /** {@return the memory behind this view} */
    public MemorySegment segment() {
        return segment;
    }

    /** {@return the type of the elements} */
    public ElementType type() {
        return type;
    }

    /** {@return n1} */
    public int rows() {
        return layout.n1();
    }

    /** {@return n2} */
    public int columns() {
        return layout.n2();
    }

    /** {@return n3} */
    public int slices() {
        return layout.n3();
    }

    /** {@return the size along a mode} */
    public int size(Mode mode) {
        return layout.size(mode);
    }

    /** {@return n1 n2 n3} */
    public long elementCount() {
        return layout.count();
    }

    /** {@return the distance in elements between neighbours along a mode} */
    public long stride(Mode mode) {
        return layout.stride(mode);
    }

    /** {@return the number of element (0, 0, 0) in the segment} */
    public long offset() {
        return layout.offset();
    }

    /**
     * {@return an element, or its real part}
     *
     * @throws IndexOutOfBoundsException if there is no such element
     */
    public double get(int i, int j, int k) {
        return read(layout.index(i, j, k) * type.bytes());
    }

    /**
     * {@return the imaginary part of an element, which is 0 in a real tensor}
     *
     * @throws IndexOutOfBoundsException if there is no such element
     */
    public double getImaginary(int i, int j, int k) {
        long at = layout.index(i, j, k) * type.bytes();
        double stored = type.isComplex() ? read(at + type.real().bytes()) : 0;
        return conjugated ? -stored : stored;
    }

    /**
     * Sets an element to a real number.
     *
     * @throws IndexOutOfBoundsException if there is no such element
     * @throws IllegalArgumentException if the memory is read-only
     */
    public void set(int i, int j, int k, double value) {
        set(i, j, k, value, 0);
    }

    /**
     * Sets an element to a complex number. In a real tensor, the imaginary part must be 0.
     *
     * @throws IndexOutOfBoundsException if there is no such element
     * @throws IllegalArgumentException if the memory is read-only, or has no room for the imaginary part
     */
    public void set(int i, int j, int k, double real, double imaginary) {
        if (!type.isComplex() && imaginary != 0) {
            throw new IllegalArgumentException("a " + this + " tensor has no room for the imaginary part " + imaginary);
        }
        long at = layout.index(i, j, k) * type.bytes();
        write(at, real);
        if (type.isComplex()) {
            write(at + type.real().bytes(), conjugated ? -imaginary : imaginary);
        }
    }

    /**
     * Overwrites every element, on the calling thread. The generator may read the element that it is about to replace.
     *
     * @return this tensor
     */
    public Tensor setAll(Generator generator) {
        for (int k = 0; k < slices(); k++) {
            for (int j = 0; j < columns(); j++) {
                for (int i = 0; i < rows(); i++) {
                    set(i, j, k, generator.at(i, j, k));
                }
            }
        }
        return this;
    }

    /**
     * {@return a view of frontal slice k: n1 x n2 x 1}
     *
     * @throws IndexOutOfBoundsException if there is no such slice
     */
    public Tensor slice(int k) {
        return range(Mode.THREE, k, k + 1);
    }

    /**
     * {@return a view of the tube at a row and a column: 1 x 1 x n3}
     *
     * @throws IndexOutOfBoundsException if there is no such tube
     */
    public Tensor tube(int i, int j) {
        return range(Mode.ONE, i, i + 1).range(Mode.TWO, j, j + 1);
    }

    /**
     * {@return a view of the indices {@code from} up to {@code to} along a mode}
     *
     * @throws IndexOutOfBoundsException if the range reaches outside, or ends before it starts
     */
    public Tensor range(Mode mode, int from, int to) {
        return from == 0 && to == size(mode) ? this : view(layout.range(mode, from, to));
    }

    /**
     * {@return a view whose three modes are the given modes of this tensor}
     *
     * @throws IllegalArgumentException if a mode is given twice
     */
    public Tensor permute(Mode first, Mode second, Mode third) {
        if (first == second || first == third || second == third) {
            throw new IllegalArgumentException("each mode must appear once: " + first + ", " + second + ", " + third);
        }
        return view(layout.permute(first, second, third));
    }

    /**
     * {@return a view that repeats this tensor along a mode in which its size is 1} It serves as an operand, but cannot be
     * an output.
     *
     * @throws IllegalArgumentException if the size along the mode is not 1, or the new one is negative
     */
    public Tensor broadcast(Mode mode, int size) {
        Require.that(size(mode) == 1, "only a size of 1 can be repeated, not mode %s of %s", mode, this);
        return view(layout.repeated(mode, size));
    }

    /** {@return a view with every frontal slice transposed, but not conjugated: n2 x n1 x n3} */
    public Tensor transposeSlices() {
        return permute(Mode.TWO, Mode.ONE, Mode.THREE);
    }

    /** Returns a view of other elements of the same memory, which is conjugated if this one is. */
    Tensor view(Layout other) {
        return new Tensor(segment, type, other, conjugated);
    }

    /**
     * {@return a view of the complex conjugates; for a real tensor, the tensor itself} What is written through it is stored
     * conjugated. With {@link #transposeSlices} it gives the adjoint of each slice without a copy.
     */
    public Tensor conjugate() {
        return type.isComplex() ? new Tensor(segment, type, layout, !conjugated) : this;
    }

    /** {@return whether the elements are the conjugates of the numbers in the {@link #segment}} */
    public boolean isConjugated() {
        return conjugated;
    }

    /** {@return a view of the real parts; for a real tensor, the tensor itself} */
    public Tensor realPart() {
        return type.isComplex() ? part(0) : this;
    }

    /**
     * {@return a view of the imaginary parts of a complex tensor}
     *
     * @throws IllegalArgumentException if the tensor is real or {@linkplain #isConjugated conjugated}
     */
    public Tensor imaginaryPart() {
        Require.that(type.isComplex(), "a %s tensor has no imaginary part", this);
        Require.that(
                !conjugated,
                "the memory of a conjugated view holds minus its imaginary parts; take those of a copy, or of its conjugate()");
        return part(1);
    }

    /**
     * Overwrites the elements with those of a tensor of the same shape that shares no element with this one. The precision
     * may differ, and a real source may fill a complex tensor.
     *
     * @return this tensor
     * @throws IllegalArgumentException if the shapes differ, the two overlap, or this one is read-only or too narrow
     */
    public Tensor copyFrom(Tensor source) {
        Require.open("the source", source, "the target", this);
        Require.that(
                type.isComplex() || !source.type.isComplex(), "%s cannot hold %s; copy its realPart()", this, source);
        Require.output("the target", this, type, source.rows(), source.columns(), source.slices(), source);
        Compute.copy(source, this, Workers.of(1));
        return this;
    }

    /**
     * Overwrites the elements from an array of exactly their number.
     *
     * @return this tensor
     * @throws IllegalArgumentException if the length is wrong, or this tensor is read-only
     */
    public Tensor copyFrom(double... values) {
        return copyFrom(over(MemorySegment.ofArray(values), ElementType.FLOAT64));
    }

    /**
     * Overwrites the elements from an array of exactly their number.
     *
     * @return this tensor
     * @throws IllegalArgumentException if the length is wrong, or this tensor is read-only
     */
    public Tensor copyFrom(float[] values) {
        return copyFrom(over(MemorySegment.ofArray(values), ElementType.FLOAT32));
    }

    /**
     * Overwrites the elements from one byte for each. To fill them from the rows of a picture, call this on a {@linkplain #permute permuted} view.
     *
     * @param unsigned whether the bytes stand for 0 to 255
     * @return this tensor
     * @throws IllegalArgumentException if the length is wrong, or this tensor is read-only
     */
    public Tensor copyFrom(byte[] values, boolean unsigned) {
        int mask = unsigned ? 0xFF : -1;
        return Samples.fill(this, values.length, (at, to, count) -> {
            for (int i = 0; i < count; i++) {
                to[i] = values[at + i] & mask;
            }
        });
    }

    /**
     * Overwrites the elements from one short for each.
     *
     * @param unsigned whether the shorts stand for 0 to 65535
     * @return this tensor
     * @throws IllegalArgumentException if the length is wrong, or this tensor is read-only
     */
    public Tensor copyFrom(short[] values, boolean unsigned) {
        int mask = unsigned ? 0xFFFF : -1;
        return Samples.fill(this, values.length, (at, to, count) -> {
            for (int i = 0; i < count; i++) {
                to[i] = values[at + i] & mask;
            }
        });
    }

    /**
     * {@return a copy of the elements}
     *
     * @throws IllegalArgumentException if they are too many for an array
     */
    public double[] toDoubleArray() {
        double[] values = new double[arrayLength()];
        over(MemorySegment.ofArray(values), ElementType.FLOAT64).copyFrom(this);
        return values;
    }

    /**
     * {@return a copy of the elements, rounded to float}
     *
     * @throws IllegalArgumentException if they are too many for an array
     */
    public float[] toFloatArray() {
        float[] values = new float[arrayLength()];
        over(MemorySegment.ofArray(values), ElementType.FLOAT32).copyFrom(this);
        return values;
    }

    /** {@return the Frobenius norm, without overflow or underflow on the way} */
    public double norm() {
        Require.open("the tensor", this);
        return Compute.norm(this, Workers.of(1));
    }

    /** {@return the shape and the type, such as {@code 145x145x220 FLOAT64}} */
    @Override
    public String toString() {
        return layout.shape() + " " + type;
    }

    Layout layout() {
        return layout;
    }

    /** Returns the frontal slices, for the kernels. */
    Batch batch() {
        Batch known = batch;
        if (known == null) {
            batch = known = batch(Mode.ONE, Mode.TWO, Mode.THREE);
        }
        return known;
    }

    /** Returns a batch for the kernels with other modes as rows, columns and slices. */
    Batch batch(Mode rows, Mode columns, Mode slices) {
        return new Batch(
                segment,
                type.element,
                offset(),
                size(rows),
                size(columns),
                size(slices),
                stride(rows),
                stride(columns),
                stride(slices),
                conjugated);
    }

    /** Returns whether the rows of a slice are contiguous, and its columns are not. */
    boolean isByRows() {
        return layout.s1() != 1 && layout.s2() == 1;
    }

    /** Returns the bytes from the lowest element to the highest. */
    MemorySegment span() {
        if (elementCount() == 0) {
            return MemorySegment.NULL;
        }
        long lowest = layout.extreme(false);
        return segment.asSlice(lowest * type.bytes(), (layout.extreme(true) - lowest + 1) * type.bytes());
    }

    private Tensor part(int part) {
        Layout l = layout;
        return new Tensor(
                segment,
                type.real(),
                new Layout(l.n1(), l.n2(), l.n3(), 2 * l.s1(), 2 * l.s2(), 2 * l.s3(), 2 * l.offset() + part));
    }

    private Tensor over(MemorySegment array, ElementType precision) {
        return Samples.exactly(array, precision.complexIf(type.isComplex()), rows(), columns(), slices());
    }

    private int arrayLength() {
        long length = elementCount() * type.element.parts();
        Require.that(
                length <= Integer.MAX_VALUE - 8, "a %s tensor has %d numbers, too many for an array", this, length);
        return (int) length;
    }

    /** Returns the real part for 0, and the imaginary part for 1, of the element with a number in the segment. */
    double part(long element, int part) {
        double stored = read(element * type.bytes() + (long) part * type.real().bytes());
        return conjugated && part == 1 ? -stored : stored;
    }

    private double read(long at) {
        return type.element.isSingle() ? segment.get(JAVA_FLOAT_UNALIGNED, at) : segment.get(JAVA_DOUBLE_UNALIGNED, at);
    }

    private void write(long at, double value) {
        if (type.element.isSingle()) {
            segment.set(JAVA_FLOAT_UNALIGNED, at, (float) value);
        } else {
            segment.set(JAVA_DOUBLE_UNALIGNED, at, value);
        }
    }

    private static long bytes(Layout layout, ElementType type) {
        if ((double) layout.n1() * layout.n2() * layout.n3() * type.bytes() >= (double) (1L << MAX_ADDRESS_BITS)) {
            throw new IllegalArgumentException(need(layout, type) + ", more than can be addressed");
        }
        return layout.count() * type.bytes();
    }

    private static String need(Layout layout, ElementType type) {
        return "a " + layout.shape() + " " + type + " tensor needs " + layout.bytes(type) + " bytes";
    }
}
