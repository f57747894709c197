package dev.starq.formats.storage;

import dev.starq.formats.array.Grid;
import dev.starq.formats.array.Limits;
import dev.starq.formats.array.Raster;
import dev.starq.formats.array.Shape;
import dev.starq.formats.file.ByteAccess;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.Serializable;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.IntStream;
import java.util.zip.GZIPInputStream;

/**
 * An array that is one plain run of numbers in a file.
 *
 * @param offset the byte at which the numbers start
 */
public record RawArray(Raster raster, long offset) implements Serializable {
    /** Returns this array in a file, as the source of a variable. */
    public Variable.Streamed in(Path file) {
        return new Variable.Streamed() {
            @Override
            public Raster order() {
                return raster;
            }

            @Override
            public Boxes open(Staging unused) throws IOException {
                FileChannel channel = FileChannel.open(file);
                return new Boxes() {
                    @Override
                    public void read(int[] origin, Grid target) throws IOException {
                        RawArray.this.read(origin, target, ByteAccess.reader(channel));
                    }

                    @Override
                    public void close() throws IOException {
                        channel.close();
                    }
                };
            }
        };
    }

    /** Returns this array in a gzipped file, as the source of a variable. */
    public Variable.Loader inGzip(Path file) {
        Limits.Source source = () -> new GZIPInputStream(Files.newInputStream(file), 1 << 16);
        return target -> {
            Limits.requireInflatedBytes(raster, Files.size(file), source, "the data file " + file.getFileName());
            try (InputStream in = source.open()) {
                in.skipNBytes(offset);
                raster.read(in, target.allocate());
                // The checksum stands at the end.
                in.transferTo(OutputStream.nullOutputStream());
            }
        };
    }

    /** Overwrites a grid with the box from an index on. */
    public void read(int[] origin, Grid target, ByteAccess file) throws IOException {
        Runs runs = new Runs(origin, target.shape(), file);
        runs.box.read(
                new InputStream() {
                    @Override
                    public int read(byte[] bytes, int from, int length) throws IOException {
                        runs.move(bytes, from, length);
                        return length;
                    }

                    @Override
                    public int read() throws IOException {
                        return readNBytes(1)[0] & 0xff;
                    }
                },
                target);
    }

    public void write(int[] origin, Grid source, ByteAccess file) throws IOException {
        Runs runs = new Runs(origin, source.shape(), file);
        runs.box.write(source, new OutputStream() {
            @Override
            public void write(byte[] bytes, int from, int length) throws IOException {
                runs.move(bytes, from, length);
            }

            @Override
            public void write(int value) throws IOException {
                write(new byte[] {(byte) value});
            }
        });
    }

    /** The bytes of one box in the order of the file, which holds them in runs of equal length. */
    private final class Runs {
        final Raster box;
        private final ByteAccess file;
        private final long start;
        private final long length;
        private long done;

        Runs(int[] origin, Shape shape, ByteAccess file) {
            this.file = file;
            box = raster.resized(shape);
            start = IntStream.range(0, origin.length)
                    .mapToLong(axis -> origin[axis] * raster.stride(axis))
                    .sum();
            length = raster.runOf(shape) * raster.type().bytes();
        }

        void move(byte[] bytes, int from, int count) throws IOException {
            int size = raster.type().bytes();
            for (int moved = 0, piece; moved < count; moved += piece, done += piece) {
                long within = done % length, first = start + raster.numberOf((done - within) / size, box.shape());
                piece = (int) Math.min(count - moved, length - within);
                file.move(offset + first * size + within, bytes, from + moved, piece);
            }
        }
    }
}
