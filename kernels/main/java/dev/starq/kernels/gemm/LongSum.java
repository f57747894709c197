package dev.starq.kernels.gemm;

import dev.starq.kernels.View;
import dev.starq.kernels.Workspace;
import dev.starq.kernels.pack.DoubleCopy;
import dev.starq.kernels.pack.FloatCopy;

/**
 * A product in single precision with a long inner size, as a sum of shorter ones that are added in double precision. The
 * rounding errors of equal terms add up, so that 20,000 of them in single precision keep fewer than four digits.
 */
final class LongSum {

    private static final int LONGEST_CHAIN = 1024;

    private final DoubleCopy total;
    private final FloatCopy partial;
    private final Task chunk;

    LongSum(Workspace workspace) {
        total = new DoubleCopy(workspace);
        partial = new FloatCopy(workspace);
        chunk = new Task(workspace::newView);
    }

    static boolean isNeeded(Plan plan) {
        return plan.single && plan.whole.a.cols() > longest(plan);
    }

    /** Returns the longest sum that one chain may take. Dot products have a chain in each of at least four lanes, or two for complex entries. */
    private static int longest(Plan plan) {
        return plan.route == Plan.Route.DOTS ? 2 * LONGEST_CHAIN : LONGEST_CHAIN;
    }

    void multiply(Plan plan, Multiplier multiplier, Task task) {
        View c = task.c;
        int length = (int) c.numbers();
        float[] terms = partial.reserve(length);
        double[] sums = task.beta == 0 ? total.reserve(length) : total.read(c);
        for (int i = 0; i < length; i++) {
            sums[i] = task.beta == 0 ? 0 : task.beta * sums[i];
        }
        chunk.set(1, 0, Part.ALL).c.on(terms, c.element(), 0).shaped(c.rows(), c.cols(), c.count());

        long depth = task.a.cols(), pieces = Math.ceilDiv(depth, longest(plan));
        for (long piece = 0; piece < pieces; piece++) {
            long k = depth * piece / pieces, end = depth * (piece + 1) / pieces;
            chunk.a.of(task.a).columns(k, end);
            chunk.b.of(task.b).rows(k, end);
            multiplier.multiply(chunk);
            for (int i = 0; i < length; i++) {
                sums[i] += task.alpha * terms[i];
            }
        }
        total.write(c);
    }
}
