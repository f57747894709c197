package dev.starq.formats.array;

import dev.starq.formats.file.BadFileException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.Serializable;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.function.LongToDoubleFunction;
import java.util.stream.IntStream;

/** An array as a plain run of numbers in a stream. It moves in slabs, so the heap holds little of it at a time. */
public final class Raster implements Serializable {

    private static final long serialVersionUID = 1;

    private static final int SLAB_ELEMENTS = 1 << 17;

    private final Shape shape;
    private final NumberType type;
    private final boolean bigEndian;
    private final int[] order;

    /** Makes a raster whose {@code order} lists the axes from the fastest to the slowest. */
    public Raster(Shape shape, NumberType type, ByteOrder byteOrder, int... order) {
        this.shape = shape;
        this.type = type;
        this.bigEndian = byteOrder.equals(ByteOrder.BIG_ENDIAN);
        this.order = order.clone();
    }

    public static Raster of(Shape shape, NumberType type, ByteOrder byteOrder, boolean columnMajor) {
        int axes = shape.axes();
        return new Raster(
                shape,
                type,
                byteOrder,
                IntStream.range(0, axes)
                        .map(i -> columnMajor ? i : axes - 1 - i)
                        .toArray());
    }

    public Shape shape() {
        return shape;
    }

    public NumberType type() {
        return type;
    }

    /** Returns the axes from the fastest to the slowest. */
    public int[] order() {
        return order.clone();
    }

    public Raster withType(NumberType other) {
        return new Raster(shape, other, byteOrder(), order);
    }

    public long bytes() {
        return shape.count() * type.bytes();
    }

    /** Returns another shape, stored the same way. */
    public Raster resized(Shape other) {
        return new Raster(other, type, byteOrder(), order);
    }

    /** Returns the distance in numbers between neighbours along an axis. */
    public long stride(int axis) {
        long stride = 1;
        for (int level = 0; level < order.length && order[level] != axis; level++) {
            stride *= shape.size(order[level]);
        }
        return stride;
    }

    /** Returns how many numbers of a box inside this array lie side by side. */
    public long runOf(Shape box) {
        long run = 1;
        for (int axis : order) {
            run *= box.size(axis);
            if (box.size(axis) < shape.size(axis)) {
                break;
            }
        }
        return run;
    }

    /** Returns how far from the corner of a box its number {@code index} lies. */
    public long numberOf(long index, Shape box) {
        long number = 0, rest = index, stride = 1;
        for (int axis : order) {
            number += rest % box.size(axis) * stride;
            rest /= box.size(axis);
            stride *= shape.size(axis);
        }
        return number;
    }

    private ByteOrder byteOrder() {
        return bigEndian ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN;
    }

    /** Refuses a file that holds less than its header claims. */
    public void requireBytes(long available, String holder) throws BadFileException {
        if (available < bytes()) {
            throw new BadFileException(holder + " is too short: " + shape + " " + type + " needs " + bytes()
                    + " bytes of data, but there are " + Math.max(0, available));
        }
    }

    public void read(InputStream in, Grid target) throws IOException {
        Decoder decoder = new Decoder(type, (int) Math.min(SLAB_ELEMENTS, shape.count()) * type.parts());
        forEachSlab(target, (slab, values, bytes) -> {
            int count = (int) slab.shape().count(), length = count * type.bytes();
            if (in.readNBytes(bytes, 0, length) < length) {
                throw new BadFileException(
                        "the data ends before the " + bytes() + " bytes that " + shape + " " + type + " needs");
            }
            decoder.load(ByteBuffer.wrap(bytes).order(byteOrder()), count * type.parts());
            slab.copyFrom(decoder, order, values);
        });
    }

    /** Fills a grid from numbers that are decoded already, in this raster's order. */
    public void fill(Grid target, LongToDoubleFunction part) throws IOException {
        long[] next = {0};
        forEachSlab(target, (slab, values, _) -> {
            for (int i = 0, count = (int) slab.shape().count() * type.parts(); i < count; i++) {
                values[i] = part.applyAsDouble(next[0]++);
            }
            slab.copyFrom(Grid.packed(values, type.isComplex(), slab.shape(), order));
        });
    }

    public void write(Grid source, OutputStream out) throws IOException {
        forEachSlab(source, (slab, values, bytes) -> {
            int count = (int) slab.shape().count();
            Grid.packed(values, type.isComplex(), slab.shape(), order).copyFrom(slab);
            type.encode(values, count * type.parts(), ByteBuffer.wrap(bytes).order(byteOrder()));
            out.write(bytes, 0, count * type.bytes());
        });
    }

    private interface SlabAction {
        void accept(Grid slab, double[] values, byte[] buffer) throws IOException;
    }

    private void forEachSlab(Grid grid, SlabAction action) throws IOException {
        int capacity = (int) Math.min(SLAB_ELEMENTS, shape.count());
        if (capacity > 0) {
            byte[] buffer = new byte[capacity * type.bytes()];
            split(grid, order.length - 1, new double[capacity * type.parts()], buffer, action);
        }
    }

    private void split(Grid grid, int level, double[] values, byte[] buffer, SlabAction action) throws IOException {
        long count = grid.shape().count();
        if (count <= SLAB_ELEMENTS) {
            action.accept(grid, values, buffer);
            return;
        }
        int axis = order[level], size = grid.shape().size(axis);
        int step = (int) Math.max(1, SLAB_ELEMENTS / (count / size));
        for (long from = 0; from < size; from += step) {
            split(grid.range(axis, (int) from, (int) Math.min(size, from + step)), level - 1, values, buffer, action);
        }
    }
}
