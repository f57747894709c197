package dev.starq.formats.storage;

import dev.starq.formats.array.Raster;
import dev.starq.formats.array.Shape;
import dev.starq.formats.file.BadFileException;
import dev.starq.formats.file.Claims;
import dev.starq.formats.file.FileBytes;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.Objects;
import java.util.stream.IntStream;

/**
 * The source of a variable that lies in chunks. Plain ones are read where they lie. The others are decoded once, since every
 * pass needs each of them, and most in many blocks.
 *
 * @param chunk the shape, the order and the type of one chunk; of a complex number, the type of each part
 */
public record ChunkedArray(Path file, Shape shape, Raster chunk, int parts, Chunks chunks)
        implements Variable.Streamed {
    /** Returns how many chunks of a shape an array has, if the table of them fits the heap. */
    public static int count(Shape shape, Shape chunk) throws BadFileException {
        double count = 1;
        for (int axis = 0; axis < shape.axes(); axis++) {
            if (chunk.size(axis) < 1) {
                throw new BadFileException("the file is damaged: it claims chunks of " + chunk);
            }
            count *= Math.ceilDiv(shape.size(axis), chunk.size(axis));
        }
        Claims.requireHeapArray("the table of the chunks of " + shape, 16 * count);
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
                    Claims.requireHeapArray("a compressed chunk of " + chunk.shape(), (double) chunk.bytes() * parts);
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
        int[] encoded = IntStream.range(0, places.length)
                .filter(i -> places[i] < Chunks.ABSENT)
                .toArray();
        byte[] first = encoded.length == 0 ? new byte[0] : decode(encoded[0], bytes);
        Staging.Room room = staging.reserve(total);
        try {
            // A task takes chunks of about a megabyte together. Each needs its stored bytes, its plain ones, and a copy
            // between filters.
            int group = (int) Math.max(1, (1 << 20) / Math.max(1, chunk.bytes()));
            staging.forEach(Math.ceilDiv(encoded.length, group), 3 * chunk.bytes() * parts, task -> {
                for (int at = task * group; at < Math.min(encoded.length, (task + 1L) * group); at++) {
                    try {
                        int i = encoded[at];
                        room.writer().move(ChunkReader.staged(places[i]), at == 0 ? first : decode(i, bytes), 0, (int)
                                usedBytes(i));
                    } catch (IOException e) {
                        throw new UncheckedIOException(e);
                    }
                }
            });
            return room;
        } catch (RuntimeException | Error e) {
            room.owner().close();
            if (e instanceof UncheckedIOException unchecked) {
                throw Objects.requireNonNull(unchecked.getCause());
            }
            throw e;
        }
    }

    private byte[] decode(int index, FileBytes bytes) throws IOException {
        byte[] plain = chunks.decode(index, bytes);
        if (plain.length < usedBytes(index)) {
            throw new BadFileException("the file is damaged: chunk " + index + " holds " + plain.length
                    + " bytes, but needs " + usedBytes(index));
        }
        return plain;
    }

    /** Returns the bytes of a chunk up to its last number that lies within the array. */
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
