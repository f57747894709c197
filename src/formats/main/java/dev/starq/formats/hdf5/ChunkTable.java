package dev.starq.formats.hdf5;

import dev.starq.formats.array.Shape;
import dev.starq.formats.file.BadFileException;
import dev.starq.formats.file.FileBytes;
import dev.starq.formats.storage.ChunkedArray;
import dev.starq.formats.storage.Chunks;
import java.io.IOException;
import java.util.Arrays;

/** Where each chunk of a dataset lies, counted in row-major order. Numbers that are not in chunks make a single one. */
final class ChunkTable implements Chunks {

    /** The sizes of one chunk, slowest first. */
    final Shape chunk;

    private final Shape shape;
    private final long plainBytes;
    private final Filters filters;
    private final byte[] fill;
    private final long[] positions, lengths;
    private final int[] skipped;

    /** Whether chunks that reach beyond the array skip the filters. */
    private final boolean plainEdges;

    ChunkTable(Shape shape, Shape chunk, long elementBytes, Filters filters, byte[] fill, boolean plainEdges)
            throws BadFileException {
        this.shape = shape;
        this.chunk = chunk;
        this.filters = filters;
        this.fill = fill;
        this.plainEdges = plainEdges;
        plainBytes = chunk.count() * elementBytes;
        positions = new long[ChunkedArray.count(shape, chunk)];
        lengths = new long[positions.length];
        skipped = new int[positions.length];
        Arrays.fill(positions, ABSENT);
    }

    long plainBytes() {
        return plainBytes;
    }

    /**
     * Enters a chunk, unless it lies outside the array, which may have shrunk.
     *
     * @param place how many chunks lie before it along each axis
     */
    void put(long[] place, HdfFile file, long address, long length, int skippedFilters) throws BadFileException {
        long index = 0;
        boolean edge = false;
        for (int axis = 0; axis < place.length; axis++) {
            int across = Math.ceilDiv(shape.size(axis), chunk.size(axis));
            if (place[axis] < 0 || place[axis] >= across) {
                return;
            }
            index = index * across + place[axis];
            edge |= (place[axis] + 1) * chunk.size(axis) > shape.size(axis);
        }
        if (address == HdfFile.UNDEFINED) {
            return;
        }
        int at = (int) index;
        skipped[at] = edge && plainEdges ? -1 : skippedFilters;
        if (positions[at] != ABSENT || (!filters.anyApplied(skipped[at]) && length < plainBytes)) {
            throw HdfFile.damaged("the numbers at address " + address + " are listed twice, or too short for " + chunk);
        }
        positions[at] = file.position(address, length);
        lengths[at] = length;
    }

    boolean hasUnwritten() {
        return Arrays.stream(positions).anyMatch(position -> position == ABSENT);
    }

    @Override
    public long position(int index) {
        return positions[index] != ABSENT && filters.anyApplied(skipped[index]) ? ENCODED : positions[index];
    }

    @Override
    public byte[] decode(int index, FileBytes file) throws IOException {
        return filters.undo(file.read(positions[index], lengths[index]), skipped[index], (int) plainBytes);
    }

    @Override
    public byte[] fill() {
        return fill;
    }
}
