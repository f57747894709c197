package dev.starq.kernels.gemm;

import dev.starq.kernels.View;
import dev.starq.kernels.Workspace;
import dev.starq.kernels.jit.FloatWidth;
import dev.starq.kernels.pack.Dense;
import dev.starq.kernels.pack.Transfer;
import java.util.Arrays;

/**
 * A product in single precision with a long inner size, as a sum of shorter ones that are added in double precision. The
 * rounding errors of equal terms add up, so that 20,000 of them in single precision keep fewer than four digits.
 */
final class LongSum {

    private static final int LONGEST_CHAIN = 1024;

    private final Transfer transfer;
    private final Task chunk;
    private final View wide;
    private float[] terms = new float[0];
    private double[] sums = new double[0];

    LongSum(Workspace workspace) {
        transfer = Transfer.of(workspace);
        chunk = new Task(workspace::newView);
        wide = workspace.newView();
    }

    static boolean isNeeded(Plan plan) {
        return plan.single && plan.whole.a.cols() > longest(plan);
    }

    /** Dot products have a chain in each of at least four lanes, or two for complex entries. */
    private static int longest(Plan plan) {
        return plan.route == Plan.Route.DOTS ? 2 * LONGEST_CHAIN : LONGEST_CHAIN;
    }

    void multiply(Plan plan, Multiplier multiplier, Task task) {
        View c = task.c;
        int length = (int) c.numbers();
        if (sums.length < length) {
            terms = new float[length + FloatWidth.LANES];
            sums = new double[length];
        }
        wide.on(sums, c.element().wide(), 0).shaped(c.rows(), c.cols(), c.count());
        if (task.beta == 0) {
            Arrays.fill(sums, 0, length, 0);
        } else {
            transfer.copy(c, wide);
            Dense.scale(sums, 0, length, 1, task.beta, 0);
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
        transfer.copy(wide, c);
    }
}
