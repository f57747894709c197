package dev.starq.kernels.lu;

import static dev.starq.kernels.lanes.LaneMatrix.GROUP;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Workers;
import dev.starq.kernels.Workspace;
import dev.starq.kernels.lanes.LaneMatrix;
import dev.starq.kernels.qr.FacewiseQr;
import java.util.function.IntFunction;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Solves A X = B for every slice of a batch, with the threads running across slices. A tall A gets least squares. */
public final class FacewiseSolver {

    private static final IntFunction<Workspace.Slot<FacewiseSolver>> SLOTS =
            Workspace.Slot.byParts(FacewiseSolver::new);

    private final Workspace workspace;
    private final SliceSolver single;
    private @Nullable LaneSolver lanes;

    private FacewiseSolver(int parts, Workspace workspace) {
        this.workspace = workspace;
        single = new SliceSolver(parts, workspace);
    }

    /**
     * Overwrites X wherever A is clearly of full rank. A must not be wide.
     *
     * @param b null for the identity, if A is square
     * @return the other slices, ascending: those that may have a singular value up to the cut-off
     */
    public static int[] solve(Batch a, @Nullable Batch b, Batch x, Cutoff cutoff, Workers workers) {
        int columns = (int) x.cols(), parts = a.element().parts();
        boolean inLanes = LaneMatrix.suits(a, (long) columns + (b == null ? 0 : Trust.PROBES));
        int group = inLanes ? GROUP : 1;
        Trust trust = new Trust(cutoff, (int) a.cols(), b == null);
        boolean[] left = new boolean[Math.toIntExact(a.count())];
        double flops = 2.0 * a.count() * a.rows() * a.cols() * (a.cols() / 3.0 + columns) * parts * parts;
        (inLanes ? LaneMatrix.WORKLOAD : FacewiseQr.WORKLOAD).expectStage(flops, workers.threads());
        workers.reaching(a, b == null ? a : b, x).run(Math.ceilDiv(a.count(), group), 4 * flops, workspace -> {
            FacewiseSolver own = workspace.scratch(SLOTS.apply(parts), 24.0 * parts * a.rows() * (a.cols() + columns));
            LaneSolver lanes = inLanes ? own.lanes(a, columns, b == null) : null;
            return task -> {
                int first = (int) task * group, count = Math.min(group, left.length - first);
                for (int open = lanes == null ? 1 : lanes.solve(a, b, x, first, count, trust);
                        open != 0;
                        open &= open - 1) {
                    int i = first + Integer.numberOfTrailingZeros(open);
                    left[i] = !own.single.solve(a, b, x, i, trust);
                }
            };
        });
        return IntStream.range(0, left.length).filter(i -> left[i]).toArray();
    }

    /** Returns the factors of each square slice, or null for one that may have a singular value up to the cut-off. */
    public static @Nullable LuFactors[] factor(Batch a, Cutoff cutoff, Workers workers) {
        @Nullable LuFactors[] kept = new LuFactors[Math.toIntExact(a.count())];
        Trust trust = new Trust(cutoff, (int) a.cols(), false);
        forEach(a, a.cols() / 3.0, workers.reaching(a), (own, i) -> kept[i] = own.factor(a, i, trust));
        return kept;
    }

    /** Overwrites each slice of X for which there are factors. */
    public static void solve(@Nullable LuFactors[] kept, Batch a, Batch b, Batch x, Workers workers) {
        forEach(a, (double) b.cols(), workers.reaching(b).reaching(x), (own, i) -> {
            LuFactors factors = kept[i];
            if (factors != null) {
                own.solve(factors, b, x, i);
            }
        });
    }

    /** Runs a step on each slice that costs as much as a product with so many columns. */
    private static void forEach(Batch a, double columns, Workers workers, ObjIntConsumer<SliceSolver> step) {
        int parts = a.element().parts();
        double flops = 2.0 * a.count() * a.rows() * a.cols() * columns * parts * parts;
        FacewiseQr.WORKLOAD.expectStage(flops, workers.threads());
        workers.run(a.count(), 4 * flops, workspace -> {
            SliceSolver own = workspace.scratch(SLOTS.apply(parts), 24.0 * parts * a.rows() * columns).single;
            return slice -> step.accept(own, (int) slice);
        });
    }

    private LaneSolver lanes(Batch a, int columns, boolean inverting) {
        if (lanes == null || !lanes.fits(a, columns, inverting)) {
            lanes = new LaneSolver(a, columns, inverting, workspace);
        }
        return lanes;
    }
}
