package dev.starq.kernels.gemm;

import static dev.starq.kernels.View.asNative;
import static dev.starq.kernels.jit.DoubleLanes.ORDER;
import static dev.starq.kernels.jit.DoubleLanes.SPECIES;
import static dev.starq.kernels.jit.DoubleWidth.LANES;
import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;
import static jdk.incubator.vector.DoubleVector.fromMemorySegment;

import dev.starq.kernels.Element;
import dev.starq.kernels.View;
import dev.starq.kernels.Workspace;
import dev.starq.kernels.jit.Gate;
import dev.starq.kernels.jit.Kernel;
import dev.starq.kernels.pack.DoubleCopy;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import jdk.incubator.vector.DoubleVector;

/**
 * A matrix times one or two real columns, with the bits of the tiles. It adds a strip of four columns of A at a time to the sums. Those
 * are streams that the hardware prefetcher follows, and no column is computed that C lacks.
 */
final class DoubleStrip {

    static final Kernel KERNEL = new Kernel("DoubleStrip", 80, (call, memory) -> Vectors.drill(call, memory));

    private static final int WIDTH = 4;

    private final Gate gate;
    private final DoubleMerge merge;
    private final DoubleCopy right, result;
    private final Call strip = new Call();

    /** One call of the kernel. Positions count bytes in A, and numbers in the arrays. */
    static final class Call {
        long aAt, aStep;
        int height, width, bAt, bStep, bBeside, cAt, cBeside;
    }

    DoubleStrip(Workspace workspace) {
        gate = workspace.gate();
        merge = new DoubleMerge(workspace);
        right = new DoubleCopy(workspace);
        result = new DoubleCopy(workspace);
    }

    /** Returns whether the kernel can read an A where it lies. */
    static boolean takes(View a) {
        return a.element() == Element.ofDoubles(a.parts())
                && a.isNative()
                && a.hasContiguousColumns()
                && a.rows() * a.parts() >= LANES;
    }

    /** Does a task with a depth of one chain. */
    void multiply(Task task) {
        int parts = task.c.parts(), plane = (int) task.c.numbers();
        double[] b = right.read(task.b), sums = result.reserve((long) parts * plane);
        Arrays.fill(sums, 0, parts * plane, 0);
        gate.admit(KERNEL, 2L * parts * plane * task.a.cols());
        for (int slice = 0; slice < task.c.count(); slice++) {
            multiply(task.a, slice, b, (int) task.c.cols(), sums, plane);
        }
        gate.leave();
        if (task.isPlain()) {
            result.write(task.c);
        } else {
            merge.set(task);
            merge.twin(sums, plane, task.c, task.c);
        }
    }

    /** Does one slice. The products with the imaginary parts of B lie a plane after those with the real ones. */
    private void multiply(View a, int slice, double[] b, int cols, double[] sums, int plane) {
        int parts = a.parts(), height = (int) a.rows() * parts, depth = (int) a.cols();
        strip.height = height;
        strip.aStep = Double.BYTES * a.colStride();
        strip.bStep = parts;
        strip.bBeside = parts == 2 ? 1 : (cols - 1) * depth;
        strip.cAt = slice * cols * height;
        strip.cBeside = parts == 2 ? plane : (cols - 1) * height;
        for (int k = 0; k < depth; k += strip.width) {
            strip.width = depth - k < WIDTH ? 1 : WIDTH;
            strip.aAt = Double.BYTES * a.at(0, k, slice);
            strip.bAt = (slice * cols * depth + k) * parts;
            Vectors.run(strip, a.memory(), b, sums);
        }
    }

    private static final class Vectors {

        private static final Call DRILLED = new Call();
        private static final double[] ZEROS = new double[32 * LANES];

        /**
         * Adds to two real columns of sums, which may be the same one. A strip has four columns, or one. The last vector overlaps
         * the one before it, so it is computed first and stored last.
         */
        static void run(Call strip, Object memory, double[] b, double[] sums) {
            MemorySegment a = asNative(memory);
            boolean wide = strip.width > 1;
            int k = strip.bAt, down = wide ? strip.bStep : 0, across = strip.bBeside;
            DoubleVector x0 = broadcast(SPECIES, b[k]), y0 = broadcast(SPECIES, b[k + across]);
            DoubleVector x1 = broadcast(SPECIES, b[k + down]), y1 = broadcast(SPECIES, b[k + down + across]);
            DoubleVector x2 = broadcast(SPECIES, b[k + 2 * down]), y2 = broadcast(SPECIES, b[k + 2 * down + across]);
            DoubleVector x3 = broadcast(SPECIES, b[k + 3 * down]), y3 = broadcast(SPECIES, b[k + 3 * down + across]);
            int last = strip.cAt + strip.height - LANES, beside = strip.cBeside;
            long step = wide ? strip.aStep : 0, at = strip.aAt + (long) Double.BYTES * (strip.height - LANES);
            DoubleVector a0 = fromMemorySegment(SPECIES, a, at, ORDER),
                    a1 = fromMemorySegment(SPECIES, a, at + step, ORDER);
            DoubleVector a2 = fromMemorySegment(SPECIES, a, at + 2 * step, ORDER),
                    a3 = fromMemorySegment(SPECIES, a, at + 3 * step, ORDER);
            DoubleVector p = a0.fma(x0, fromArray(SPECIES, sums, last)),
                    q = a0.fma(y0, fromArray(SPECIES, sums, last + beside));
            DoubleVector lastP = wide ? a3.fma(x3, a2.fma(x2, a1.fma(x1, p))) : p;
            DoubleVector lastQ = wide ? a3.fma(y3, a2.fma(y2, a1.fma(y1, q))) : q;
            long corner = strip.aAt - (long) Double.BYTES * strip.cAt;
            for (int i = strip.cAt, lanes = Kernel.opaque(LANES); i < last; i += lanes) {
                at = corner + (long) Double.BYTES * i;
                a0 = fromMemorySegment(SPECIES, a, at, ORDER);
                a1 = fromMemorySegment(SPECIES, a, at + step, ORDER);
                a2 = fromMemorySegment(SPECIES, a, at + 2 * step, ORDER);
                a3 = fromMemorySegment(SPECIES, a, at + 3 * step, ORDER);
                if (beside != 0) {
                    q = a0.fma(y0, fromArray(SPECIES, sums, i + beside));
                    (wide ? a3.fma(y3, a2.fma(y2, a1.fma(y1, q))) : q).intoArray(sums, i + beside);
                }
                p = a0.fma(x0, fromArray(SPECIES, sums, i));
                (wide ? a3.fma(x3, a2.fma(x2, a1.fma(x1, p))) : p).intoArray(sums, i);
            }
            lastQ.intoArray(sums, last + beside);
            lastP.intoArray(sums, last);
        }

        static void drill(int call, MemorySegment memory) {
            DRILLED.height = (1 + call) * LANES + call % 3;
            DRILLED.width = call % 8 == 7 ? 1 : WIDTH;
            DRILLED.cBeside = call % 2;
            run(DRILLED, memory, ZEROS, ZEROS);
        }
    }
}
