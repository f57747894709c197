package dev.starq.kernels.gemm;

import static dev.starq.kernels.gemm.DoubleBlocking.LANES;

import dev.starq.kernels.Batch;
import dev.starq.kernels.copy.DoubleStrided;
import dev.starq.kernels.warmup.Gate;
import dev.starq.kernels.warmup.Kernel;
import java.util.List;

/**
 * Products whose A has too few rows for a tile. Padding each column would cost more than the arithmetic, so whole pieces
 * of the operands are copied to arrays as they are, for {@link DoubleShortTile}.
 */
final class DoubleShortProducts {

    static final Kernel KERNEL = new Kernel("DoubleShortTile", 80, _ -> List.of(DoubleShortTile.drill()));

    /** Three pieces of so many numbers stay in L1. */
    private static final int PIECE = 8 * 1024 / Double.BYTES;

    private final Gate gate;
    private final DoubleStrided strided;
    private double[] left = new double[0];
    private double[] right = new double[0];
    private double[] out = new double[0];

    DoubleShortProducts(Gate gate, DoubleStrided strided) {
        this.gate = gate;
        this.strided = strided;
    }

    /** Returns how many slices are done: all, unless the kernel has gone cold. */
    long multiplyLeading(Batch a, Batch b, Batch c) {
        int parts = c.element().parts(), height = (int) c.rows() * parts, depth = (int) a.cols() * parts;
        int tallest = Math.max(height, depth), area = height * (int) a.cols();
        int width =
                (int) Math.min(c.cols(), Math.max(1L, PIECE / tallest / DoubleShortTile.COLS) * DoubleShortTile.COLS);
        int group = width < c.cols() ? 1 : Math.clamp(PIECE / Math.max(area, tallest * width), 1, (int) c.count());
        left = atLeast(left, group * area + LANES);
        right = atLeast(right, group * depth * width);
        out = atLeast(out, group * height * width + LANES);
        int aStep = a.stride() == 0 ? 0 : area;
        for (long slice = 0; slice < c.count(); slice += group) {
            int count = (int) Math.min(group, c.count() - slice);
            if (slice == 0 || aStep > 0) {
                strided.copy(a, slice, aStep > 0 ? count : 1, left, true);
            }
            for (long col = 0; col < c.cols(); col += width) {
                int cols = (int) Math.min(width, c.cols() - col);
                strided.copy(columns(b, col, cols), slice, count, right, true);
                gate.admit(KERNEL, 2L * count * height * depth * cols);
                for (int i = 0; i < count; i++) {
                    DoubleShortTile.multiply(
                            left,
                            i * aStep,
                            right,
                            i * depth * cols,
                            out,
                            i * height * cols,
                            height,
                            depth,
                            cols,
                            parts);
                }
                if (!gate.leave()) {
                    return slice;
                }
                strided.copy(columns(c, col, cols), slice, count, out, false);
            }
        }
        return c.count();
    }

    private static Batch columns(Batch all, long first, int count) {
        return count == all.cols() ? all : new Batch(all.first().columns(first, count), all.count(), all.stride());
    }

    private static double[] atLeast(double[] array, int length) {
        return array.length < length ? new double[length] : array;
    }
}
