package dev.starq.kernels.gemm;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Matrix;
import dev.starq.kernels.Workers;
import dev.starq.kernels.dense.DirectSum;
import dev.starq.kernels.warmup.Heater;
import dev.starq.kernels.warmup.Kernel;
import java.util.List;
import java.util.stream.Stream;

/** The facewise product: cuts it into cache-sized tasks for the threads. */
public final class Gemm {

    /** A packed block of B this wide takes half of a 1 MB L2. A multiple of both tile widths. */
    private static final int MAX_COLS = 240;

    /** A block of C stays in L2 while k runs. */
    private static final int BLOCK_BYTES = 256 * 1024;

    /** Fewer rows than this do not repay the packing of B. */
    private static final int MIN_ROWS = 512;

    /** Small slices are grouped into tasks of about this many multiply-adds. */
    private static final int TASK_SIZE = 1 << 18;

    private Gemm() {}

    public static void multiply(Matrix a, Matrix b, Matrix c, Workers workers) {
        multiply(Batch.of(a), Batch.of(b), Batch.of(c), workers);
    }

    /** Overwrites each C with A B. No size is 0, and C overlaps nothing. All have one element type, except that A or B may
     * be in double precision beside a single-precision rest; the sums are then in double precision too. */
    public static void multiply(Batch a, Batch b, Batch c, Workers workers) {
        if (Route.isTurned(a, b, c)) {
            multiplyAsGiven(b.transpose(), a.transpose(), c.transpose(), workers);
        } else {
            multiplyAsGiven(a, b, c, workers);
        }
    }

    private static void multiplyAsGiven(Batch a, Batch b, Batch c, Workers workers) {
        long width = evenBlock(c.cols(), MAX_COLS, 24);
        long height = evenBlock(
                c.rows(), Math.max(MIN_ROWS, BLOCK_BYTES / (width * c.element().bytes())), 64);
        long down = Math.ceilDiv(c.rows(), height), blocks = down * Math.ceilDiv(c.cols(), width);
        double size = (double) c.rows() * c.cols() * a.cols();
        Route route = Route.of(a, b, c);
        long regrouped = route.readsInPlace() ? Regrouping.slicesPerTask(a, b, c, route == Route.ROWS) : 0;
        long group = regrouped > 0 ? regrouped : blocks > 1 ? 1 : (long) Math.ceil(TASK_SIZE / size);
        // A thin product is bound by memory, where reading a number costs as much as dozens of operations.
        double flops = c.count() * (2 * size + 32.0 * a.rows() * a.cols());
        Heater.expectStage(
                route.kernels(c.element()), Heater.TWIN_NANOS_PER_FLOP * 2 * size * c.count() / workers.threads());
        workers.reaching(a, b, c).run(Math.ceilDiv(c.count(), group) * blocks, flops, workspace -> {
            Multiplier own = route.multiplier(c.element(), a.cols(), workspace);
            Multiplier multiplier = regrouped > 0 ? new Regrouping(own, route == Route.ROWS, workspace) : own;
            return task -> {
                long slice = task / blocks * group, count = Math.min(group, c.count() - slice);
                long row = task % blocks % down * height, rows = Math.min(height, c.rows() - row);
                long col = task % blocks / down * width, cols = Math.min(width, c.cols() - col);
                multiplier.multiply(
                        new Batch(a.get(slice).block(row, 0, rows, a.cols()), count, a.stride()),
                        new Batch(b.get(slice).columns(col, cols), count, b.stride()),
                        new Batch(c.get(slice).block(row, col, rows, cols), count, c.stride()));
            };
        });
    }

    /** The vector kernels that work on segments, in both precisions. */
    public static List<Kernel> kernels() {
        return Stream.of(DoubleDirectGemm.KERNELS, FloatDirectGemm.KERNELS, List.of(WideDot.KERNEL, DirectSum.KERNEL))
                .flatMap(List::stream)
                .toList();
    }

    /** The operations of one slice of a task. */
    static long sliceFlops(Batch a, Batch c) {
        long parts = c.element().parts();
        return 2 * parts * parts * c.rows() * c.cols() * a.cols();
    }

    /** The size, a multiple of {@code unit}, of the fewest near-equal blocks of about {@code limit} or less. */
    private static long evenBlock(long size, long limit, int unit) {
        long blocks = Math.ceilDiv(size, limit);
        return blocks == 1 ? size : Math.ceilDiv(size, blocks * unit) * unit;
    }
}
