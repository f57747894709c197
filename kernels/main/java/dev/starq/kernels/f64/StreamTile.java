package dev.starq.kernels.f64;

import static dev.starq.kernels.f64.Blocking.B_STRIDE;
import static dev.starq.kernels.f64.Lanes.BYTES;
import static dev.starq.kernels.f64.Lanes.ORDER;
import static dev.starq.kernels.f64.Lanes.SPECIES;
import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromMemorySegment;

import java.lang.foreign.MemorySegment;
import jdk.incubator.vector.DoubleVector;

/**
 * The micro-kernel for a tall A and a thin B. Here B stays in registers, and eight columns of A stream past: few
 * enough for the hardware prefetcher, and in a loop short enough to keep many cache lines on their way.
 */
final class StreamTile {

    static final int DEPTH = 8;

    private StreamTile() {}

    /** C += A B, for 1 or 2 columns that are {@code vectors} high. */
    static void multiplyAdd(Panel a, double[] b, int bAt, Panel c, int cols, int vectors) {
        MemorySegment in = a.data, out = c.data;
        // A single column is computed twice.
        int other = bAt + (cols - 1) * B_STRIDE;
        long first = c.offset, second = first + (cols - 1) * c.stride, top = a.offset, step = a.stride;
DoubleVector u0 = broadcast(SPECIES, b[bAt]), v0 = broadcast(SPECIES, b[other]);
DoubleVector u1 = broadcast(SPECIES, b[bAt + 1]), v1 = broadcast(SPECIES, b[other + 1]);
DoubleVector u2 = broadcast(SPECIES, b[bAt + 2]), v2 = broadcast(SPECIES, b[other + 2]);
DoubleVector u3 = broadcast(SPECIES, b[bAt + 3]), v3 = broadcast(SPECIES, b[other + 3]);
DoubleVector u4 = broadcast(SPECIES, b[bAt + 4]), v4 = broadcast(SPECIES, b[other + 4]);
DoubleVector u5 = broadcast(SPECIES, b[bAt + 5]), v5 = broadcast(SPECIES, b[other + 5]);
DoubleVector u6 = broadcast(SPECIES, b[bAt + 6]), v6 = broadcast(SPECIES, b[other + 6]);
DoubleVector u7 = broadcast(SPECIES, b[bAt + 7]), v7 = broadcast(SPECIES, b[other + 7]);
for (int i = 0; i < vectors; i++) {
long row = i * BYTES;
DoubleVector c0 = fromMemorySegment(SPECIES, out, first + row, ORDER);
DoubleVector c1 = fromMemorySegment(SPECIES, out, second + row, ORDER);
DoubleVector x = fromMemorySegment(SPECIES, in, top + row, ORDER);
c0 = x.fma(u0, c0);
c1 = x.fma(v0, c1);
x = fromMemorySegment(SPECIES, in, top + step + row, ORDER);
c0 = x.fma(u1, c0);
c1 = x.fma(v1, c1);
x = fromMemorySegment(SPECIES, in, top + 2 * step + row, ORDER);
c0 = x.fma(u2, c0);
c1 = x.fma(v2, c1);
x = fromMemorySegment(SPECIES, in, top + 3 * step + row, ORDER);
c0 = x.fma(u3, c0);
c1 = x.fma(v3, c1);
x = fromMemorySegment(SPECIES, in, top + 4 * step + row, ORDER);
c0 = x.fma(u4, c0);
c1 = x.fma(v4, c1);
x = fromMemorySegment(SPECIES, in, top + 5 * step + row, ORDER);
c0 = x.fma(u5, c0);
c1 = x.fma(v5, c1);
x = fromMemorySegment(SPECIES, in, top + 6 * step + row, ORDER);
c0 = x.fma(u6, c0);
c1 = x.fma(v6, c1);
x = fromMemorySegment(SPECIES, in, top + 7 * step + row, ORDER);
c0 = x.fma(u7, c0);
c1 = x.fma(v7, c1);
c0.intoMemorySegment(out, first + row, ORDER);
c1.intoMemorySegment(out, second + row, ORDER);
}
}
}
