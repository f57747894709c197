package dev.starq.kernels.f64;

import static dev.starq.kernels.f64.Blocking.B_STRIDE;
import static dev.starq.kernels.f64.Blocking.DEPTH;
import static dev.starq.kernels.f64.Blocking.EDGE_COLS;
import static dev.starq.kernels.f64.Blocking.LANES;
import static dev.starq.kernels.f64.Blocking.TILE_COLS;
import static dev.starq.kernels.f64.Blocking.TILE_ROWS;
import static java.lang.foreign.ValueLayout.JAVA_DOUBLE_UNALIGNED;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Matrix;
import dev.starq.kernels.Multiplier;
import dev.starq.kernels.Workspace;
import java.lang.foreign.MemorySegment;

/**
 * The loops around the micro-kernels. A block of B is packed for L2; each panel of A, one tile high, then sweeps
 * across it.
 *
 * <p>A complex product is a real one of twice the height and depth: each column a of A becomes the pair a, i a, and
 * the parts of B are their factors. Heights and depths below count parts.
 */
public final class VectorGemm implements Multiplier {

    private final Workspace workspace;
    private final Strided strided = new Strided();
    private final Panel left = new Panel();
    private final Panel target = new Panel();
    private MemorySegment packedLeft = MemorySegment.NULL;
    private MemorySegment spareTarget = MemorySegment.NULL;
    private double[] right = new double[0];
    private double[] staging = new double[0];

    public VectorGemm(Workspace workspace) {
        this.workspace = workspace;
    }

    @Override
    public void multiply(Batch a, Batch b, Batch c) {
        long small = SmallGemm.share(a, b, c);
        if (small > 0) {
            Panel factors = new Panel().at(b, 0, 0, 0);
            left.at(a, 0, 0, 0);
            target.at(c, 0, 0, 0);
            if (FourByFour.suits(a, c)) {
                FourByFour.multiply(left, factors, target, (int) small);
            } else {
                SmallGemm.multiply(left, factors, target, small, (int) c.cols(), (int) a.cols());
            }
        }
        if (small < c.count()) {
            Sweeps sweeps = new Sweeps(a, b, c);
            for (long slice = small; slice < c.count(); slice++) {
                sweeps.multiply(slice);
            }
        }
    }

    /** What is decided once for a batch, rather than for each slice. */
    private final class Sweeps {
        private final Batch a;
        private final Batch b;
        private final Batch c;
        /** C, or a stand-in for it. */
        private final Batch sums;

        private final int parts;
        private final int height;
        private final int cols;
        private final boolean inPlace;
        private final boolean packs;
        private final boolean streams;

        private final int step;
        private final boolean shortRight;

        Sweeps(Batch a, Batch b, Batch c) {
            this.a = a;
            this.b = b;
            this.c = c;
            parts = c.element().parts();
            height = (int) c.rows() * parts;
            cols = (int) c.cols();
            inPlace = c.first().isDirect() && height >= LANES;
            sums = inPlace ? c : Batch.of(spare(c.first()));
            packs = Blocking.packs(a.first(), cols);
            streams = Blocking.streams(a.first(), cols);

            step = streams ? StreamTile.DEPTH : DEPTH;
            shortRight = Blocking.isShort(b.first());
            if (right.length < (cols + 3) * B_STRIDE) {
                right = new double[(cols + 3) * B_STRIDE];
            }
        }

        void multiply(long slice) {

            for (long k = 0; k < a.cols(); k += DEPTH / parts) {
                int depth = (int) Math.min(DEPTH / parts, a.cols() - k);
                if (shortRight) {
                    Packing.right(left.at(b, slice, 0, 0), depth * parts, cols, right);
                } else {
                    strided.read(b.get(slice).block(k, 0, depth, cols), right, 0, B_STRIDE);
                }
                for (int p = 0; p < depth; p += step) {
                    sweep(slice, k + p, Math.min(step, depth - p), p);
                }
            }
            for (int j = 0; !inPlace && j < cols; j++) {
                MemorySegment.copy(
                        spareTarget, JAVA_DOUBLE_UNALIGNED, sums.first().byteOffset(0, j), staging(height), 0, height);
                strided.write(staging, 0, height, c.get(slice).columns(j, 1));
            }
        }

        /** Takes {@code count} columns of A from {@code k} on, and the rows of the packed B from {@code bAt} on. */
        private void sweep(long slice, long k, int count, int bAt) {
            boolean add = k > 0;
            int depth = count * parts, row = 0;
            if (streams && add && depth == StreamTile.DEPTH) {
                row = height - height % StreamTile.ROWS;
                StreamTile.multiplyAdd(left.at(a, slice, 0, k), right, bAt, target.at(sums, slice, 0, 0), cols, row);
            }
            for (; row + TILE_ROWS <= height; row += TILE_ROWS) {
                aimLeft(slice, row, TILE_ROWS, k, count);
                target.at(sums, slice, row, 0);
                for (int j = 0; j < cols; j += TILE_COLS, target.offset += TILE_COLS * target.stride) {
                    Tile.multiply(left, right, bAt + j * B_STRIDE, target, Math.min(TILE_COLS, cols - j), depth, add);
                }
            }
            for (; row < height; row += LANES) {
                // A last partial vector moves up to overlap rows that are done.
                int start = Math.clamp(height - LANES, 0, row), done = add ? row - start : EdgeTile.OVERWRITE;
                aimLeft(slice, start, LANES, k, count);
                target.at(sums, slice, start, 0);
                for (int j = 0; j < cols; j += EDGE_COLS, target.offset += EDGE_COLS * target.stride) {
                    EdgeTile.multiply(
                            left, right, bAt + j * B_STRIDE, target, Math.min(EDGE_COLS, cols - j), depth, done);
                }
            }
        }

        /** Points {@link #left} at a panel of A, where it lies or in a packed copy. */
        private void aimLeft(long slice, int row, int rows, long k, int count) {
            left.at(a, slice, row, k);
            if (!packs) {
                return;
            }
            long column = (long) rows * Double.BYTES;
            if (packedLeft.byteSize() < column * count * parts) {
                packedLeft = workspace.allocate((long) TILE_ROWS * Double.BYTES * count * parts);
            }
            if (a.first().isDirect() && height >= LANES) {
                Packing.left(left, count, rows == TILE_ROWS, packedLeft, column * parts);
            } else {
                int length = rows * count * parts;
                strided.read(
                        a.get(slice).block(row / parts, k, Math.min(rows, height) / parts, count),
                        staging(length),
                        0,
                        rows * parts);
                MemorySegment.copy(staging, 0, packedLeft, JAVA_DOUBLE_UNALIGNED, 0, length);
            }
            if (parts == 2) {
                Packing.timesI(packedLeft, count, column);
            }
            left.at(packedLeft, 0, column);
        }
    }

    /** A stand-in for a C that vectors cannot be stored to. Its columns have room for a whole vector. */
    private Matrix spare(Matrix c) {
        long stride = Math.ceilDiv(c.rows(), LANES) * LANES;
        long bytes = stride * c.cols() * c.element().bytes();
        if (spareTarget.byteSize() < bytes) {
            spareTarget = workspace.allocate(bytes);
        }
        return new Matrix(spareTarget, c.element(), 0, c.rows(), c.cols(), 1, stride, false);
    }

    private double[] staging(int length) {
        if (staging.length < length) {
            staging = new double[length];
        }
        return staging;
    }
}
