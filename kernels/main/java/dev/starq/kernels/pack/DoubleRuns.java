package dev.starq.kernels.pack;

import static dev.starq.kernels.View.asNative;
import static dev.starq.kernels.jit.DoubleLanes.ORDER;
import static dev.starq.kernels.jit.DoubleLanes.SPECIES;
import static dev.starq.kernels.jit.DoubleWidth.LANES;
import static java.lang.foreign.ValueLayout.JAVA_DOUBLE_UNALIGNED;
import static jdk.incubator.vector.DoubleVector.fromArray;
import static jdk.incubator.vector.DoubleVector.fromMemorySegment;

import dev.starq.kernels.View;
import dev.starq.kernels.jit.Gate;
import dev.starq.kernels.jit.Kernel;
import java.lang.foreign.MemorySegment;
import jdk.incubator.vector.DoubleVector;

/** Copies runs of numbers. A bulk copy is fast on every kind of memory, even in the interpreter, but slow to start, so short runs go by vectors. */
final class DoubleRuns {

    private static final double[] DRILLED = new double[LANES + 16];

    static final Kernel KERNEL = new Kernel(
            "DoubleRuns",
            60,
            (call, memory) -> Vectors.run(
                    call % 2 == 0 ? memory : DRILLED,
                    0,
                    0,
                    call % 4 < 2 ? memory : DRILLED,
                    0,
                    0,
                    LANES + call,
                    1 + call % 5));

    /** From so many numbers on, a bulk copy is as fast. */
    private static final int LONG = 24 * LANES;

    private DoubleRuns() {}

    /** Copies so many runs of one length, which are a step apart on each side. */
    static void copy(
            Gate gate, Object from, long at, long step, Object to, long toAt, long toStep, long length, long count) {
        boolean suited = length >= LANES && length < LONG && count > 1 && suits(from) && suits(to);
        // The start of a bulk copy costs as much as moving some 32 numbers in scalar code.
        if (suited && gate.prefers(KERNEL, 32 * count)) {
            gate.admitUncounted(KERNEL, length * count);
            Vectors.run(from, at, step, to, toAt, toStep, (int) length, count);
            gate.leave();
        } else {
            for (; count > 0; count--, at += step, toAt += toStep) {
                bulk(from, at, to, toAt, length);
            }
        }
    }

    private static boolean suits(Object memory) {
        return memory instanceof double[] || View.isNative(memory);
    }

    static void bulk(Object from, long at, Object to, long toAt, long count) {
        if (from instanceof double[] source && to instanceof double[] target) {
            System.arraycopy(source, (int) at, target, (int) toAt, (int) count);
        } else if (from instanceof double[] source) {
            MemorySegment.copy(
                    source, (int) at, (MemorySegment) to, JAVA_DOUBLE_UNALIGNED, Double.BYTES * toAt, (int) count);
        } else if (to instanceof double[] target) {
            MemorySegment.copy(
                    (MemorySegment) from, JAVA_DOUBLE_UNALIGNED, Double.BYTES * at, target, (int) toAt, (int) count);
        } else {
            MemorySegment.copy(
                    (MemorySegment) from,
                    Double.BYTES * at,
                    (MemorySegment) to,
                    Double.BYTES * toAt,
                    Double.BYTES * count);
        }
    }

    private static final class Vectors {
        /** The last vector of a run overlaps the one before it. */
        static void run(Object from, long at, long step, Object to, long toAt, long toStep, int length, long count) {
            double[] source = from instanceof double[] array ? array : null,
                    target = to instanceof double[] array ? array : null;
            MemorySegment in = source == null ? asNative(from) : null, out = target == null ? asNative(to) : null;
            for (int i = 0, last = length - LANES; ; ) {
                DoubleVector v = source != null
                        ? fromArray(SPECIES, source, (int) at + i)
                        : fromMemorySegment(SPECIES, in, Double.BYTES * (at + i), ORDER);
                if (target != null) {
                    v.intoArray(target, (int) toAt + i);
                } else {
                    v.intoMemorySegment(out, Double.BYTES * (toAt + i), ORDER);
                }
                if (i < last) {
                    i = Math.min(i + LANES, last);
                } else if (--count > 0) {
                    i = 0;
                    at += step;
                    toAt += toStep;
                } else {
                    return;
                }
            }
        }
    }
}
