package dev.starq.kernels.f64;

import static dev.starq.kernels.f64.Blocking.LANES;
import static dev.starq.kernels.f64.Lanes.ORDER;
import static dev.starq.kernels.f64.Lanes.SPECIES;
import static java.lang.foreign.ValueLayout.JAVA_DOUBLE_UNALIGNED;
import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromMemorySegment;

import dev.starq.kernels.Batch;
import java.lang.foreign.MemorySegment;
import jdk.incubator.vector.DoubleVector;

/**
 * Products of many packed slices whose columns fit one vector, where any set-up per slice would dominate.
 *
 * <p>It needs no masks. A vector that is longer than a column spills into the next ones, and they are written later.
 */
final class SmallGemm {

    private static final int MAX_SIZE = 16;

    /** The Bs copied at a time: they stay in L1. */
    private static final int BUFFER = 1024;

    private final double[] right = new double[BUFFER + 3 * MAX_SIZE];

    static boolean suits(Batch a, Batch b, Batch c) {
        return c.element().parts() == 1
                && c.rows() <= LANES
                && Math.max(b.rows(), b.cols()) <= MAX_SIZE
                && a.isPacked()
                && b.isPacked()
                && c.isPacked()
                && a.first().isDirect()
                && c.first().isDirect();
    }

    /** Multiplies all slices but the last few, from which a vector would spill out of the batch. Returns how many. */
    long multiply(Batch a, Batch b, Batch c) {
        int rows = (int) c.rows(), cols = (int) c.cols(), depth = (int) a.cols();
        long count = Math.max(0, c.count() - Math.ceilDiv(LANES - rows, rows * Math.min(cols, depth)));
        int group = BUFFER / (depth * cols);
        Panel in = new Panel(), out = new Panel();
        long column = (long) rows * Double.BYTES;
        for (long slice = 0; slice < count; slice += group) {
            int slices = (int) Math.min(group, count - slice);
            long from = b.first().byteOffset(0, slice * cols);
            MemorySegment.copy(b.first().data(), JAVA_DOUBLE_UNALIGNED, from, right, 0, slices * depth * cols);
            in.at(a.first().data(), a.first().byteOffset(0, slice * depth), column);
            out.at(c.first().data(), c.first().byteOffset(0, slice * cols), column);
            multiply(in, right, out, slices, cols, depth);
        }
        return count;
    }

    static void multiply(Panel a, double[] b, Panel c, int slices, int cols, int depth) {
        MemorySegment in = a.data, out = c.data;
        long column = a.stride, slice = a.offset, to = c.offset;
        for (int s = 0; s < slices; s++, slice += depth * column) {
            for (int j = 0; j < cols; j += 4) {
                DoubleVector c0 = DoubleVector.zero(SPECIES), c1 = c0, c2 = c0, c3 = c0;
                long from = slice;
                for (int k = (s * cols + j) * depth, end = k + depth; k < end; k++, from += column) {
                    DoubleVector x = fromMemorySegment(SPECIES, in, from, ORDER);
                    c0 = x.fma(broadcast(SPECIES, b[k]), c0);
                    c1 = x.fma(broadcast(SPECIES, b[k + depth]), c1);
                    c2 = x.fma(broadcast(SPECIES, b[k + 2 * depth]), c2);
                    c3 = x.fma(broadcast(SPECIES, b[k + 3 * depth]), c3);
                }
                int width = Math.min(4, cols - j);
                c0.intoMemorySegment(out, to, ORDER);
                if (width > 1) {
                    c1.intoMemorySegment(out, to + column, ORDER);
                }
                if (width > 2) {
                    c2.intoMemorySegment(out, to + 2 * column, ORDER);
                }
                if (width > 3) {
                    c3.intoMemorySegment(out, to + 3 * column, ORDER);
                }
                to += width * column;
            }
        }
    }
}
