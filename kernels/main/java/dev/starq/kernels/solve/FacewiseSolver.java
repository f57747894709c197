package dev.starq.kernels.solve;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Workers;
import dev.starq.kernels.dense.LaneMatrix;
import dev.starq.kernels.simd.Simd;
import dev.starq.kernels.simd.Workload;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Solves A X = B for every slice of a batch, with the threads running across slices. A tall A gets least squares. */
public final class FacewiseSolver {

    private FacewiseSolver() {}

    /**
     * Overwrites X wherever A is clearly of full rank. A must not be wide.
     *
     * @param b null for the identity, if A is square
     * @return the other slices, ascending: those that may have a singular value up to the cut-off
     */
    public static int[] solve(Batch a, @Nullable Batch b, Batch x, Cutoff cutoff, Workers workers) {
        int columns = (int) x.cols(), parts = a.element().parts();
        boolean inLanes = LaneMatrix.suits(a, (long) columns + (b == null ? 0 : Trust.PROBES));
        int group = inLanes ? Simd.GROUP : 1;
        Trust trust = new Trust(cutoff, (int) a.cols(), b == null);
        boolean[] left = new boolean[Math.toIntExact(a.count())];
        double flops = 2.0 * a.count() * a.rows() * a.cols() * (a.cols() / 3.0 + columns) * parts * parts;
        Workload.ofFactorisation(inLanes, parts).expectStage(flops, workers.threads());
        workers.reaching(a, b == null ? a : b, x).run(Math.ceilDiv(a.count(), group), 4 * flops, workspace -> {
            Simd simd = new Simd(workspace);
            SliceSolver single = new SliceSolver(a, trust, simd);
            LaneSolver lanes = inLanes ? new LaneSolver(a, columns, b == null, trust, simd) : null;
            return task -> {
                int first = (int) task * group, count = Math.min(group, left.length - first);
                for (int open = lanes == null ? 1 : lanes.solve(a, b, x, first, count); open != 0; open &= open - 1) {
                    int i = first + Integer.numberOfTrailingZeros(open);
                    left[i] = !single.solve(a.get(i), b == null ? null : b.get(i), x.get(i));
                }
            };
        });
        return IntStream.range(0, left.length).filter(i -> left[i]).toArray();
    }
}
