package dev.starq.io.internal.block;

import dev.starq.Block;
import dev.starq.Mode;
import dev.starq.Tensor;
import dev.starq.io.internal.array.Grid;
import dev.starq.io.internal.array.Raster;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.Serializable;

/**
 * Where the blocks of a folded array lie in an uncompressed file.
 *
 * @param offset the byte at which the numbers start
 */
public record RawLayout(Raster raster, int axis, long offset) implements Serializable {

    /** Reads or writes bytes at a position of the file, all of them. */
    public interface Transfer {
        void move(long position, byte[] bytes, int from, int length) throws IOException;
    }

    /** Whether the tubes of a row lie closer together than those of a column. */
    public boolean isByRows() {
        int[] axes = Grid.foldingOrder(raster.shape(), axis);
        return raster.stride(axes[0]) > raster.stride(axes[1]);
    }

    public void read(Block block, Transfer file) throws IOException {
        Runs runs = new Runs(block, file);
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
                runs.grid);
    }

    public void write(Block block, Transfer file) throws IOException {
        Runs runs = new Runs(block, file);
        runs.box.write(runs.grid, new OutputStream() {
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

    /** The bytes of one block in the order of the file, which holds them in runs of equal length. */
    private final class Runs {
        final Raster box;
        final Grid grid;

        private final Transfer file;
        private final long start;
        private final long length;
        private long done;

        Runs(Block block, Transfer file) {
            int[] axes = Grid.foldingOrder(raster.shape(), axis);
            Tensor tubes = block.tensor();
            this.file = file;
            box = raster.resized(raster.shape().with(axes[0], tubes.rows()).with(axes[1], tubes.columns()));
            grid = Grid.unfolding(tubes, box.shape(), axis);
            start = block.origin(Mode.ONE) * raster.stride(axes[0]) + block.origin(Mode.TWO) * raster.stride(axes[1]);
            length = raster.runOf(box.shape()) * raster.type().bytes();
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
