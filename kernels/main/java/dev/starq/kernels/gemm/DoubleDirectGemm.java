package dev.starq.kernels.gemm;

import static dev.starq.kernels.gemm.DoubleBlocking.B_STRIDE;
import static dev.starq.kernels.gemm.DoubleBlocking.DEPTH;
import static dev.starq.kernels.gemm.DoubleBlocking.EDGE_COLS;
import static dev.starq.kernels.gemm.DoubleBlocking.LANES;
import static dev.starq.kernels.gemm.DoubleBlocking.STREAM_DEPTH;
import static dev.starq.kernels.gemm.DoubleBlocking.TILE_COLS;
import static dev.starq.kernels.gemm.DoubleBlocking.TILE_ROWS;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Matrix;
import dev.starq.kernels.Workspace;
import dev.starq.kernels.copy.DoubleStrided;
import dev.starq.kernels.copy.Transfer;
import dev.starq.kernels.warmup.Gate;
import dev.starq.kernels.warmup.Heater;
import dev.starq.kernels.warmup.Kernel;
import java.lang.foreign.MemorySegment;
import java.util.List;
import java.util.function.Function;

/**
 * The loops around the micro-kernels. A block of B is packed for L2; each {@link DoubleBand} of A then sweeps
 * across it.
 *
 * <p>A complex product is a real one of twice the height and depth: each column a of A becomes the pair a, i a, and
 * the parts of B are their factors. Heights and depths below count parts.
 */
final class DoubleDirectGemm implements DirectMultiplier {

    /** What every product needs. The kernels after it serve special cases, and are heated if those occur. */
    static final Kernel TILES = new Kernel("the double tiles", 800, arena -> {
        DrillPanels panels = new DrillPanels(arena);
        return List.of(DoubleTile.drill(panels), DoubleEdgeTile.drill(panels), DoublePacking.drillLeft(panels));
    });

    // A method reference would load the vector code, which fails where the module is missing.
    private static final Kernel COLUMNS = kernel("DoubleColumnTile", 300, p -> DoubleColumnTile.drill(p));
    private static final Kernel SHORT_RIGHT = kernel("DoublePacking.right", 80, p -> DoublePacking.drillRight(p));
    private static final Kernel STREAM = kernel("DoubleStreamTile", 200, p -> DoubleStreamTile.drill(p));
    private static final Kernel SMALL = kernel("DoubleSmallGemm", 200, p -> DoubleSmallGemm.drill(p));
    private static final Kernel FOUR_BY_FOUR = kernel("DoubleFourByFour", 150, p -> DoubleFourByFour.drill(p));

    static final List<Kernel> KERNELS = List.of(
            TILES,
            DoublePackedSweep.KERNEL,
            COLUMNS,
            DoubleDots.KERNEL,
            SHORT_RIGHT,
            STREAM,
            SMALL,
            FOUR_BY_FOUR,
            DoubleShortProducts.KERNEL);

    /** Roughly what any other code takes longer: for each slice, and for the numbers that it copies. */
    private static final long NANOS_PER_SLICE = 150;

    private static final long NUMBERS_PER_NANO = 3;

    /** The tiles also do their arithmetic a little faster: by a nanosecond for this many operations. */
    private static final long FLOPS_PER_NANO = 400;

    private final Workspace workspace;
    private final Gate gate;
    private final DoubleStrided strided = new DoubleStrided();
    private final Panel left = new Panel();
    private final Panel target = new Panel();
    private final Transfer transfer = new Transfer();
    private final DoubleBand band;
    private final DoubleShortProducts shortProducts;
    private final DoublePackedSweep packed;
    private MemorySegment spareTarget = MemorySegment.NULL;
    private double[] right = new double[0];

    DoubleDirectGemm(Workspace workspace) {
        this.workspace = workspace;
        this.gate = workspace.gate();
        shortProducts = new DoubleShortProducts(gate, strided);
        packed = new DoublePackedSweep(gate);
        band = new DoubleBand(workspace, transfer);
    }

    @Override
    public long multiplyLeading(Batch a, Batch b, Batch c) {
        long done = DoubleBlocking.smallShare(a, b, c);
        if (done > 0 && !multiplySmall(a, b, c, done)) {
            return 0;
        }
        long rest = c.count() - done, loss = rest * lossPerSlice(a, c);
        if (rest > 0 && DoubleBlocking.hasFewRows(a, c)) {
            return has(DoubleShortProducts.KERNEL, loss)
                    ? done
                            + shortProducts.multiplyLeading(
                                    a.range(done, rest), b.range(done, rest), c.range(done, rest))
                    : done;
        }
        if (rest > 0 && has(TILES, loss)) {
            Sweeps sweeps = new Sweeps(a, b, c, loss);
            while (done < c.count() && sweeps.multiply(done)) {
                done++;
            }
        }
        return done;
    }

    private boolean multiplySmall(Batch a, Batch b, Batch c, long slices) {
        boolean four = DoubleBlocking.isFourByFour(a, c);
        if (!has(four ? FOUR_BY_FOUR : SMALL, slices * NANOS_PER_SLICE)) {
            return false;
        }
        Panel factors = new Panel().at(b, 0, 0, 0);
        left.at(a, 0, 0, 0);
        target.at(c, 0, 0, 0);
        gate.admit(four ? FOUR_BY_FOUR : SMALL, slices * Gemm.sliceFlops(a, c));
        if (four) {
            DoubleFourByFour.multiply(left, factors, target, (int) slices);
        } else {
            DoubleSmallGemm.multiply(left, factors, target, slices, (int) c.cols(), (int) a.cols());
        }
        gate.leave();
        return true;
    }

    /** Whether a kernel may run. If not, that costs so much time. */
    private boolean has(Kernel kernel, long lossNanos) {
        boolean open = gate.isOpen(kernel);
        if (!open) {
            Heater.reportLoss(kernel, (double) lossNanos);
        }
        return open;
    }

    private static long lossPerSlice(Batch a, Batch c) {
        long numbers = c.rows() * (a.cols() + c.cols()) * c.element().parts();
        return NANOS_PER_SLICE + numbers / NUMBERS_PER_NANO + Gemm.sliceFlops(a, c) / FLOPS_PER_NANO;
    }

    private static Kernel kernel(String name, int priceMillis, Function<DrillPanels, Runnable> drill) {
        return new Kernel(name, priceMillis, arena -> List.of(drill.apply(new DrillPanels(arena))));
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
        private final boolean byColumns;
        private final boolean streams;

        private final boolean packsTiles;
        private final int step;
        private final int bandRows;
        private final boolean shortRight;
        private boolean rightPacked;

        Sweeps(Batch a, Batch b, Batch c, long lossNanos) {
            this.a = a;
            this.b = b;
            this.c = c;
            parts = c.element().parts();
            height = (int) c.rows() * parts;
            cols = (int) c.cols();
            inPlace = c.first().isDirect();
            sums = inPlace ? c : Batch.of(spare(c.first()));
            packs = DoubleBlocking.packs(a.first(), cols);
            byColumns = inPlace && DoubleBlocking.byColumns(a.first(), cols) && has(COLUMNS, lossNanos);
            packsTiles = !byColumns
                    && DoubleBlocking.packsForTile(a.first(), cols)
                    && has(DoublePackedSweep.KERNEL, lossNanos);
            streams = !byColumns && !packsTiles && DoubleBlocking.streams(a.first(), cols) && has(STREAM, lossNanos);
            step = streams || (byColumns && height > DoubleBlocking.SHORT_COLUMN) ? STREAM_DEPTH : DEPTH;
            bandRows = DoubleBlocking.bandRows(a.first(), (int) Math.min(step, a.cols() * parts));
            shortRight = DoubleBlocking.isShort(b.first()) && has(SHORT_RIGHT, lossNanos);
            if (right.length < (cols + 4) * B_STRIDE) {
                right = new double[(cols + 4) * B_STRIDE];
            }
        }

        /** Returns false, with C unfinished, if a kernel has gone cold. */
        boolean multiply(long slice) {
            for (long k = 0; k < a.cols(); k += DEPTH / parts) {
                int depth = (int) Math.min(DEPTH / parts, a.cols() - k);
                if (!rightPacked) {
                    packRight(slice, k, depth);
                }
                for (int p = 0; p < depth; p += step) {
                    int count = Math.min(step, depth - p);
                    if (!(byColumns ? sweepColumns(slice, k + p, count, p * parts) : sweep(slice, k + p, count, p))) {
                        return false;
                    }
                }
            }
            if (!inPlace) {
                transfer.copy(sums, c.range(slice, 1));
            }
            return true;
        }

        private void packRight(long slice, long k, int depth) {
            if (shortRight) {
                DoublePacking.right(left.at(b, slice, 0, 0), depth * parts, cols, right);
            } else {
                strided.read(b.get(slice).block(k, 0, depth, cols), right, 0, B_STRIDE);
            }
            rightPacked = b.stride() == 0 && depth == a.cols();
        }

        /** Takes {@code count} columns of A from {@code k} on, and the rows of the packed B from {@code bAt} on. */
        private boolean sweep(long slice, long k, int count, int bAt) {
            int top = 0;
            if (streams && k > 0 && count == STREAM_DEPTH) {
                top = wholeRows(DoubleStreamTile.ROWS);
                gate.admit(STREAM, 2L * top * cols * count);
                DoubleStreamTile.multiplyAdd(
                        left.at(a, slice, 0, k), right, bAt, target.at(sums, slice, 0, 0), cols, top);
                if (!gate.leave()) {
                    return false;
                }
            }
            if (packsTiles && height >= DoublePackedTile.ROWS + LANES) {
                top = wholeRows(DoublePackedTile.ROWS);
                if (!packed.multiply(
                        left.at(a, slice, 0, k),
                        right,
                        bAt,
                        target.at(sums, slice, 0, 0),
                        top,
                        cols,
                        count,
                        parts,
                        k > 0)) {
                    return false;
                }
            }
            for (int rows; top < height; top += rows) {
                // The last band must get a whole vector.
                rows = height - top < bandRows + LANES ? height - top : bandRows;
                if (packs) {
                    band.pack(a, slice, top, rows, k, count);
                } else {
                    band.useInPlace(a, slice, top, k);
                }
                gate.admit(TILES, 2L * rows * cols * count * parts);
                int whole = rows - rows % TILE_ROWS;
                if (!sweepTiles(slice, top, whole, count * parts, bAt, k > 0)
                        || !sweepEdges(slice, top, whole, rows, count * parts, bAt, k > 0)) {
                    return false;
                }
            }
            return true;
        }

        /** The most rows in tiles of this height that leave nothing, or at least a vector. */
        private int wholeRows(int tile) {
            return (height - (height % tile == 0 ? 0 : LANES)) / tile * tile;
        }

        private boolean sweepTiles(long slice, int top, int rows, int depth, int bAt, boolean add) {
            long corner = target.at(sums, slice, top, 0).offset;
            for (int j = 0; j < cols && rows > 0; j += TILE_COLS) {
                Panel panel = band.from(0);
                target.offset = corner + j * target.stride;
                for (int row = 0; row < rows; row += TILE_ROWS) {
                    DoubleTile.multiply(
                            panel, right, bAt + j * B_STRIDE, target, Math.min(TILE_COLS, cols - j), depth, add);
                    if (!gate.leave()) {
                        return false;
                    }
                    panel.offset += (long) TILE_ROWS * Double.BYTES;
                    target.offset += (long) TILE_ROWS * Double.BYTES;
                }
            }
            return true;
        }

        private boolean sweepEdges(long slice, int top, int first, int rows, int depth, int bAt, boolean add) {
            for (int row = first; row < rows; row += LANES) {
                // A last partial vector moves up to overlap rows that are done.
                int start = Math.min(rows - LANES, row), done = add ? row - start : DoubleEdgeTile.OVERWRITE;
                Panel panel = band.from(start);
                target.at(sums, slice, top + start, 0);
                for (int j = 0; j < cols; j += EDGE_COLS, target.offset += EDGE_COLS * target.stride) {
                    DoubleEdgeTile.multiply(
                            panel, right, bAt + j * B_STRIDE, target, Math.min(EDGE_COLS, cols - j), depth, done);
                    if (!gate.leave()) {
                        return false;
                    }
                }
            }
            return true;
        }

        private boolean sweepColumns(long slice, long k, int count, int bAt) {
            for (int j = 0; j < cols; j += STREAM_DEPTH) {
                int some = Math.min(STREAM_DEPTH, cols - j);
                gate.admit(COLUMNS, 2L * height * some * count * parts);
                for (int row = 0, rows; row < height; row += rows) {
                    // The last tile must get a whole vector.
                    rows = height - row <= DoubleColumnTile.ROWS
                            ? height - row
                            : Math.min(DoubleColumnTile.ROWS, height - row - LANES);
                    left.at(a, slice, row, k);
                    target.at(c, slice, row, j);
                    DoubleColumnTile.multiply(left, right, bAt + j * B_STRIDE, target, rows, some, count, parts, k > 0);
                    if (!gate.leave()) {
                        return false;
                    }
                }
            }
            return true;
        }
    }

    /** A stand-in for a C that vectors cannot be stored to. */
    private Matrix spare(Matrix c) {
        long bytes = c.rows() * c.cols() * c.element().bytes();
        if (spareTarget.byteSize() < bytes) {
            spareTarget = workspace.allocate(bytes);
        }
        return Matrix.columnMajor(spareTarget, c.element(), c.rows(), c.cols());
    }
}
