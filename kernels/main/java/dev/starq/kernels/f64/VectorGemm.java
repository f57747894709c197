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
    private final SmallGemm small = new SmallGemm();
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
        long done = SmallGemm.suits(a, b, c) ? small.multiply(a, b, c) : 0;
        for (long slice = done; slice < c.count(); slice++) {
            multiply(a.get(slice), b.get(slice), c.get(slice));
        }
    }

    private void multiply(Matrix a, Matrix b, Matrix c) {
        int parts = c.element().parts();
        int height = (int) c.rows() * parts, cols = (int) c.cols();
        int streams = Blocking.streams(a, cols) / parts;
        boolean inPlace = c.isDirect() && height >= LANES;
        Matrix sums = inPlace ? c : spare(c);
        for (long k = 0; k < a.cols(); k += DEPTH / parts) {
            int depth = (int) Math.min(DEPTH / parts, a.cols() - k);
            packRight(b.block(k, 0, depth, cols));
            for (int p = 0; p < depth; p += streams) {
                sweep(a.columns(k + p, Math.min(streams, depth - p)), p * parts, sums, k + p > 0);
            }
        }
        if (!inPlace) {
            double[] column = staging(height);
            for (int j = 0; j < cols; j++) {
                MemorySegment.copy(sums.data(), JAVA_DOUBLE_UNALIGNED, sums.byteOffset(0, j), column, 0, height);
                strided.write(column, 0, height, c.columns(j, 1));
            }
        }
    }

    /** C (+)= A times the rows of the packed B from {@code bAt} on. */
    private void sweep(Matrix a, int bAt, Matrix c, boolean add) {
        int parts = c.element().parts();
        int height = (int) c.rows() * parts, cols = (int) c.cols(), depth = (int) a.cols() * parts;
        boolean pack = parts == 2 || Blocking.packs(a, cols);
        int row = 0;
        for (; row + TILE_ROWS <= height; row += TILE_ROWS) {
            aimLeft(a, row, TILE_ROWS, pack);
            aim(target, c, row);
            for (int j = 0; j < cols; j += TILE_COLS, target.offset += TILE_COLS * target.stride) {
                Tile.multiply(left, right, bAt + j * B_STRIDE, target, Math.min(TILE_COLS, cols - j), depth, add);
            }
        }
        for (; row < height; row += LANES) {
            // A last partial vector moves up to overlap rows that are done.
            int start = Math.clamp(height - LANES, 0, row);
            aimLeft(a, start, LANES, pack);
            aim(target, c, start);
            int done = add ? row - start : EdgeTile.OVERWRITE;
            for (int j = 0; j < cols; j += EDGE_COLS, target.offset += EDGE_COLS * target.stride) {
                EdgeTile.multiply(left, right, bAt + j * B_STRIDE, target, Math.min(EDGE_COLS, cols - j), depth, done);
            }
        }
    }

    /** Points {@link #left} at {@code height} rows of A, where they lie or in a packed copy. */
    private void aimLeft(Matrix a, int row, int height, boolean pack) {
        int parts = a.element().parts(), cols = (int) a.cols();
        boolean direct = a.isDirect() && row + height <= a.rows() * parts;
        aim(left, a, row);
        if (direct && !pack) {
            return;
        }
        long column = (long) height * Double.BYTES;
        if (packedLeft.byteSize() < column * cols * parts) {
            packedLeft = workspace.allocate((long) TILE_ROWS * Double.BYTES * cols * parts);
        }
        if (direct) {
            Packing.left(left, cols, height == TILE_ROWS, packedLeft, column * parts);
        } else {
            int length = height * cols * parts;
            long rows = Math.min(height / parts, a.rows());
            strided.read(a.block(row / parts, 0, rows, cols), staging(length), 0, height * parts);
            MemorySegment.copy(staging, 0, packedLeft, JAVA_DOUBLE_UNALIGNED, 0, length);
        }
        if (parts == 2) {
            Packing.timesI(packedLeft, cols, column);
        }
        left.at(packedLeft, 0, column);
    }

    private void packRight(Matrix b) {
        int height = (int) b.rows() * b.element().parts(), cols = (int) b.cols();
        if (right.length < (cols + 3) * B_STRIDE) {
            right = new double[(cols + 3) * B_STRIDE];
        }
        if (b.isDirect() && height >= LANES) {
            Packing.right(aim(left, b, 0), height, cols, right);
        } else {
            strided.read(b, right, 0, B_STRIDE);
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

    private static Panel aim(Panel panel, Matrix matrix, int row) {
        return panel.at(matrix.data(), matrix.byteOffset(0, 0) + (long) row * Double.BYTES, matrix.colBytes());
    }
}
