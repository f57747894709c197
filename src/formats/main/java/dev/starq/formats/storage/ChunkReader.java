package dev.starq.formats.storage;

import dev.starq.formats.array.Grid;
import dev.starq.formats.array.Raster;
import dev.starq.formats.array.Shape;
import dev.starq.formats.file.ByteAccess;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.util.Arrays;

/** Puts boxes of a {@link ChunkedArray} together from the runs that each chunk has in them. */
final class ChunkReader implements Boxes {
    /** A box is put together on the heap in pieces of up to so many bytes. */
    private static final long PIECE = 1 << 22;

    /** Reading through a gap of up to a page costs less than another call to the system, which fetches up to a window. */
    private static final int GAP = 4096, WINDOW = 1 << 17;

    private final ChunkedArray array;
    private final long[] places;
    private final FileChannel file;
    private final Staging.Room room;

    /** The axes from the fastest to the slowest, and the bytes of a number. */
    private final int[] order;

    private final int unit;

    /** @param places for each chunk its position in the file, {@link Chunks#ABSENT}, or its {@link #staged} one */
    ChunkReader(ChunkedArray array, long[] places, FileChannel file, Staging.Room room) {
        this.array = array;
        this.places = places;
        this.file = file;
        this.room = room;
        order = array.chunk().order();
        unit = array.chunk().type().bytes() * array.parts();
    }

    /** Turns a position in the staging into a place, and back. */
    static long staged(long position) {
        return Chunks.ENCODED - position;
    }

    @Override
    public void read(int[] origin, Grid target) throws IOException {
        Shape box = target.shape();
        if (box.count() * unit > PIECE) {
            int axis = Arrays.stream(order).filter(each -> box.size(each) > 1).reduce(0, (_, slower) -> slower),
                    half = box.size(axis) / 2;
            int[] middle = origin.clone();
            middle[axis] += half;
            read(origin, target.range(axis, 0, half));
            read(middle, target.range(axis, half, box.size(axis)));
            return;
        }
        byte[] bytes = new Assembly(origin, box).bytes();
        Raster raster = array.chunk().resized(box);
        for (int part = 0; part < array.parts(); part++) {
            raster.read(new ByteArrayInputStream(array.parts() == 1 ? bytes : part(bytes, part)), target.part(part));
        }
    }

    private byte[] part(byte[] pairs, int part) {
        byte[] half = new byte[pairs.length / 2];
        for (int at = 0, size = unit / 2; at < half.length; at += size) {
            System.arraycopy(pairs, 2 * at + part * size, half, at, size);
        }
        return half;
    }

    @Override
    public void close() throws IOException {
        try (file) {
            room.owner().close();
        }
    }

    /** One box. Its arrays are indexed by the level of an axis in the order, and its steps count bytes. */
    private final class Assembly {
        private final int levels = order.length;
        private final int[] first = new int[levels],
                size = new int[levels],
                side = new int[levels],
                taken = new int[levels];
        private final long[] boxStep = new long[levels + 1],
                chunkStep = new long[levels + 1],
                indexStep = new long[levels + 1];
        private final byte[] bytes;
        private byte[] window = new byte[0];

        /** These fields describe the chunk at hand: its place, its window, the end of what is needed of it, and the levels that make one run. */
        private long place, windowStart, windowEnd, end;

        private int joined, run;
        private boolean dense;

        Assembly(int[] origin, Shape box) {
            boxStep[0] = unit;
            chunkStep[0] = unit;
            indexStep[0] = 1;
            for (int level = 0; level < levels; level++) {
                first[level] = origin[order[level]];
                size[level] = box.size(order[level]);
                side[level] = array.chunk().shape().size(order[level]);
                boxStep[level + 1] = boxStep[level] * size[level];
                chunkStep[level + 1] = chunkStep[level] * side[level];
                indexStep[level + 1] =
                        indexStep[level] * Math.ceilDiv(array.shape().size(order[level]), side[level]);
            }
            bytes = new byte[(int) boxStep[levels]];
        }

        byte[] bytes() throws IOException {
            visitChunks(levels - 1, 0, 0, 0);
            return bytes;
        }

        private void visitChunks(int level, long index, long from, long to) throws IOException {
            if (level < 0) {
                copyChunk(places[(int) index], from, to);
                return;
            }
            for (int done = 0; done < size[level]; done += taken[level]) {
                int at = first[level] + done, within = at % side[level];
                taken[level] = Math.min(size[level] - done, side[level] - within);
                visitChunks(
                        level - 1,
                        index + at / side[level] * indexStep[level],
                        from + within * chunkStep[level],
                        to + done * boxStep[level]);
            }
        }

        private void copyChunk(long chunkPlace, long from, long to) throws IOException {
            place = chunkPlace;
            run = unit;
            for (joined = 0;
                    joined < levels && (taken[joined] == 1 || (chunkStep[joined] == run && boxStep[joined] == run));
                    joined++) {
                run *= taken[joined];
            }
            long runs = 1;
            end = from + run;
            for (int level = joined; level < levels; level++) {
                runs *= taken[level];
                end += (taken[level] - 1) * chunkStep[level];
            }
            dense = runs > 1 && run < GAP && end - from <= runs * (run + GAP);
            windowEnd = 0;
            copyRuns(levels - 1, from, to);
        }

        private void copyRuns(int level, long from, long to) throws IOException {
            if (level >= joined) {
                for (int i = 0; i < taken[level]; i++) {
                    copyRuns(level - 1, from + i * chunkStep[level], to + i * boxStep[level]);
                }
            } else if (place == Chunks.ABSENT) {
                byte[] fill = array.chunks().fill();
                for (int at = 0; fill.length > 0 && at < run; at += unit) {
                    System.arraycopy(fill, 0, bytes, (int) to + at, unit);
                }
            } else if (dense) {
                if (from + run > windowEnd) {
                    int length = (int) Math.min(WINDOW, end - from);
                    window = window.length < length ? new byte[length] : window;
                    fetch(from, window, 0, length);
                    windowStart = from;
                    windowEnd = from + length;
                }
                System.arraycopy(window, (int) (from - windowStart), bytes, (int) to, run);
            } else {
                fetch(from, bytes, (int) to, run);
            }
        }

        private void fetch(long from, byte[] into, int at, int length) throws IOException {
            if (place >= 0) {
                ByteAccess.readFully(file, ByteBuffer.wrap(into, at, length), place + from);
            } else {
                room.reader().move(staged(place) + from, into, at, length);
            }
        }
    }
}
