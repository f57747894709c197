package dev.starq.formats.storage;

import dev.starq.formats.array.Raster;
import dev.starq.formats.array.Shape;
import dev.starq.formats.file.BadFileException;
import dev.starq.formats.file.FileBytes;
import dev.starq.formats.file.MachineMemory;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;

/**
 * The source of a variable that lies in chunks. Plain ones are read where they lie. The others are decoded once, since every
 * pass needs each of them, and most in many blocks.
 *
 * @param chunk the shape, the order and the type of one chunk; of a complex number, the type of each part
 */
public record ChunkedArray(Path file, Shape shape, Raster chunk, int parts, Chunks chunks)
        implements Variable.Streamed {
    /** How many chunks of a shape an array has, if the table of them fits the heap. */
    public static int count(Shape shape, Shape chunk) throws BadFileException {
        double count = 1;
        for (int axis = 0; axis < shape.axes(); axis++) {
            if (chunk.size(axis) < 1) {
                throw new BadFileException("the file is damaged: it claims chunks of " + chunk);
            }
            count *= Math.ceilDiv(shape.size(axis), chunk.size(axis));
        }
        MachineMemory.requireHeapArray("the table of the chunks of " + shape, 16 * count);
        return (int) count;
    }

    @Override
    public Raster order() {
        return chunk.resized(shape);
    }

    @Override
    public Boxes open(Staging staging) throws IOException {
        FileChannel channel = FileChannel.open(file);
        Staging.Room room = null;
        try {
            FileBytes bytes = FileBytes.of(channel);
            long[] places = new long[count(shape, chunk.shape())];
            long staged = 0;
            for (int i = 0; i < places.length; i++) {
                places[i] = chunks.position(i);
                if (places[i] == Chunks.ENCODED) {
                    MachineMemory.requireHeapArray(
                            "a compressed chunk of " + chunk.shape(), (double) chunk.bytes() * parts);
                    places[i] = ChunkReader.staged(staged);
                    staged += usedBytes(i);
                } else if (places[i] != Chunks.ABSENT) {
                    bytes.require(places[i], usedBytes(i));
                }
            }
            room = decode(bytes, places, staged, staging);
            return new ChunkReader(this, places, channel, room);
        } finally {
            if (room == null) {
                channel.close();
            }
        }
    }

    /** The room is reserved once the first chunk has shown that the header's claim is sound. */
    private Staging.Room decode(FileBytes bytes, long[] places, long total, Staging staging) throws IOException {
        Staging.Room room = null;
        try {
            for (int i = 0; i < places.length; i++) {
                if (places[i] < Chunks.ABSENT) {
                    byte[] plain = chunks.decode(i, bytes);
                    if (plain.length < usedBytes(i)) {
                        throw new BadFileException("the file is damaged: chunk " + i + " holds " + plain.length
                                + " bytes, but needs " + usedBytes(i));
                    }
                    room = room == null ? staging.reserve(total) : room;
                    room.writer().move(ChunkReader.staged(places[i]), plain, 0, (int) usedBytes(i));
                }
            }
            return room == null ? staging.reserve(0) : room;
        } catch (IOException | RuntimeException e) {
            if (room != null) {
                room.owner().close();
            }
            throw e;
        }
    }

    /** Up to the last number of a chunk that lies within the array. */
    private long usedBytes(int index) {
        long last = 0, stride = 1;
        for (int axis : chunk.order()) {
            int size = chunk.shape().size(axis), across = Math.ceilDiv(shape.size(axis), size);
            last += stride * (Math.min(size, shape.size(axis) - (long) (index % across) * size) - 1);
            index /= across;
            stride *= size;
        }
        return (last + 1) * chunk.type().bytes() * parts;
    }
}
