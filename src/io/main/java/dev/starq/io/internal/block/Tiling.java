package dev.starq.io.internal.block;

import dev.starq.Block;
import dev.starq.ElementType;
import dev.starq.Mode;
import dev.starq.Tensor;
import java.io.Serializable;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SegmentAllocator;

/**
 * How a tensor is cut into blocks of tubes. Tubes are numbered down the columns, or along the rows if that is how a
 * file stores them, and a block is a range of those numbers.
 *
 * <p>The cut depends on nothing but the shape and that order. So memory, disk and Spark round alike, on any number of
 * threads.
 *
 * @param tubes the most in one block
 * @param width the most of them in one column, or in one row
 */
public record Tiling(int rows, int columns, boolean byRows, int tubes, int width) implements Serializable {

    /** 16 MB of doubles: long runs in a file, yet a few of them for each thread fit a small machine. */
    private static final long MAX_ELEMENTS = 1 << 21;

    /** Smaller blocks do not repay the cost of a task. */
    private static final long MIN_ELEMENTS = 1 << 17;

    /** Enough to share out among threads. */
    private static final int FEWEST_BLOCKS = 16;

    public static Tiling of(int n1, int n2, int n3, boolean byRows) {
        long elements = Math.clamp((long) ((double) n1 * n2 * n3 / FEWEST_BLOCKS), MIN_ELEMENTS, MAX_ELEMENTS);
        int tubes = Math.clamp(elements / n3, 1, (int) Math.min(elements, (long) n1 * n2));
        return new Tiling(n1, n2, byRows, tubes, tubes);
    }

    /** Blocks of so many tubes in each of so many columns or rows, for work that needs neighbours on all sides. They are no ranges of tubes, and cannot be regrouped. */
    public static Tiling ofRectangles(int n1, int n2, boolean byRows, int width, int lines) {
        return new Tiling(n1, n2, byRows, width * lines, width);
    }

    /** Returns the number of a block of tubes. */
    public int indexOf(Block block) {
        return indexAt(block.origin(Mode.ONE), block.origin(Mode.TWO));
    }

    /** Returns the number of the block that holds a tube. */
    public int indexAt(int row, int column) {
        return (byRows ? row : column) / linesPerBlock() * blocksPerLine() + (byRows ? column : row) / width;
    }

    /** Returns the size of a whole rectangle along mode 1 or 2. */
    public int side(Mode mode) {
        return (mode == Mode.TWO) == byRows ? width : linesPerBlock();
    }

    /** Rectangles in another order, each of which joins so many of these along its lines. */
    public Tiling joined(boolean alongRows, int count) {
        Mode fast = alongRows ? Mode.TWO : Mode.ONE, slow = alongRows ? Mode.ONE : Mode.TWO;
        return ofRectangles(
                rows, columns, alongRows, (int) Math.min(size(fast), (long) count * side(fast)), side(slow));
    }

    /** Returns a tiling with these rectangles over a tensor of another size. */
    public Tiling over(int otherRows, int otherColumns) {
        int line = byRows ? otherColumns : otherRows;
        return ofRectangles(otherRows, otherColumns, byRows, Math.min(width, line), linesPerBlock());
    }

    /** Returns a tiling with half as many tubes in a block. */
    public Tiling finer() {
        return new Tiling(rows, columns, byRows, Math.max(1, tubes / 2), Math.max(1, tubes / 2));
    }

    /** Returns the size of the tensor along mode 1 or 2. */
    public int size(Mode mode) {
        return mode == Mode.ONE ? rows : columns;
    }

    public long area() {
        return (long) rows * columns;
    }

    public int count() {
        return Math.toIntExact((long) Math.ceilDiv(lines(), linesPerBlock()) * blocksPerLine());
    }

    /** Returns the number of the first tube of a block. */
    public long firstTube(int index) {
        return (long) (index / blocksPerLine()) * linesPerBlock() * line() + (long) (index % blocksPerLine()) * width;
    }

    /** Returns room for a block of tubes with this many slices. */
    public Block block(int index, ElementType type, int slices, SegmentAllocator scratch) {
        int slow = (int) (firstTube(index) / line()), fast = (int) (firstTube(index) % line());
        int along = Math.min(width, line() - fast), across = Math.min(linesPerBlock(), lines() - slow);
        Tensor tensor = packed(type, along, across, slices, scratch);
        return Block.of(tensor, byRows ? slow : fast, byRows ? fast : slow, 0, scratch);
    }

    /** Returns how many of {@code count} slices go into one block of whole slices. */
    public int slicesPerBlock(int count, int n3) {
        return Math.clamp((long) tubes * n3 / area(), 1, Math.ceilDiv(count, FEWEST_BLOCKS));
    }

    /** Returns room for a block of whole slices. */
    public Block slices(int first, int count, ElementType type, SegmentAllocator scratch) {
        return Block.of(packed(type, line(), lines(), count, scratch), 0, 0, first, scratch);
    }

    /** Returns a block of whole slices whose bytes are at hand. */
    public Block slices(int first, int count, ElementType type, MemorySegment bytes, SegmentAllocator scratch) {
        return Block.of(packed(type, line(), lines(), count, (_, _) -> bytes), 0, 0, first, scratch);
    }

    /** Returns the bytes of a block that was made here: slice after slice, each with its tubes in order. */
    public static MemorySegment bytes(Block block) {
        return block.tensor().segment();
    }

    /** Returns room for other tubes in the place of a block's, laid out the same way. */
    public static Tensor like(Block block, ElementType type, int slices) {
        Tensor a = inMemoryOrder(block, block.tensor());
        return inMemoryOrder(block, blank(type, a.rows(), a.columns(), slices, block.scratch()));
    }

    /** Returns a tensor that is laid out like a block, viewed so that its columns are contiguous. */
    public static Tensor inMemoryOrder(Block block, Tensor a) {
        return block.tensor().stride(Mode.ONE) == 1 ? a : a.transposeSlices();
    }

    private Tensor packed(ElementType type, int along, int across, int slices, SegmentAllocator scratch) {
        Tensor tensor = blank(type, along, across, slices, scratch);
        return byRows ? tensor.transposeSlices() : tensor;
    }

    private static Tensor blank(ElementType type, int n1, int n2, int n3, SegmentAllocator scratch) {
        return Tensor.wrap(scratch.allocate((long) n1 * n2 * n3 * type.bytes(), 64), type, n1, n2, n3);
    }

    /** Returns the number of tubes in one column, or in one row. */
    private int line() {
        return byRows ? columns : rows;
    }

    private int lines() {
        return byRows ? rows : columns;
    }

    private int linesPerBlock() {
        return tubes / Math.min(width, line());
    }

    private int blocksPerLine() {
        return Math.ceilDiv(line(), width);
    }
}
