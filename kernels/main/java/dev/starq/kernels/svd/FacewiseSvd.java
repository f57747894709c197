package dev.starq.kernels.svd;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Workers;
import dev.starq.kernels.Workspace;
import dev.starq.kernels.eigen.HermitianEigen;
import dev.starq.kernels.jit.Workload;
import dev.starq.kernels.lanes.LaneMatrix;
import dev.starq.kernels.lanes.LaneStack;
import dev.starq.kernels.pack.Dense;
import dev.starq.kernels.pack.Transfer;
import java.util.function.ObjIntConsumer;
import org.jspecify.annotations.Nullable;

/** The SVD of every slice of a batch, with the threads running across slices. */
public final class FacewiseSvd {

    /** The kernels of an SVD that takes one slice at a time, in the order of need. */
    public static final Workload WORKLOAD = HermitianEigen.WORKLOAD;

    public static final Workload ALL_KERNELS = WORKLOAD.and(LaneStack.WORKLOAD).and(LaneMatrix.WORKLOAD);

    private static final Workspace.Slot<FacewiseSvd> SLOT = new Workspace.Slot<>(_ -> new FacewiseSvd());

    /** A workspace keeps the lanes of the last small shape. */
    private @Nullable LaneSvd lanes;

    private FacewiseSvd() {}

    /**
     * Decomposes all slices at one rank.
     *
     * @param tails gets the norm of what each slice lost, unless it is empty
     */
    public static void decompose(Batch a, Factors out, double[] tails, Workers workers) {
        boolean inLanes = LaneSvd.suits(a, out.u().cols())
                && Math.max(out.u().cols(), out.v().cols()) <= Math.min(a.rows(), a.cols());
        int group = inLanes ? LaneSvd.groupSize(a) : 1;
        int uCols = (int) out.u().cols(), vCols = (int) out.v().cols();
        (inLanes ? LaneStack.WORKLOAD : WORKLOAD).expectStage(leastFlops(a, inLanes), threads(a, workers));
        workers.reaching(a, out.u(), out.values(), out.v()).run(Math.ceilDiv(a.count(), group), flops(a), workspace -> {
            SliceSvd svd = SliceSvd.of(
                    a.element().parts(),
                    Math.max(a.rows(), a.cols()),
                    Math.max(Math.min(a.rows(), a.cols()), Math.max(uCols, vCols)),
                    workspace);
            LaneSvd lanes = inLanes ? workspace.scratch(SLOT).lanes(a, uCols, workspace) : null;

            return task -> {
                int first = (int) task * group, count = (int) Math.min(group, a.count() - first);
                long left = lanes == null ? 1 : lanes.decompose(a, first, count, out);
                for (int lane = 0; lanes != null && tails.length > 0 && lane < count; lane++) {
                    tails[first + lane] = lanes.tail(lane);
                }
                for (; left != 0; left &= left - 1) {
                    int i = first + Long.numberOfTrailingZeros(left);
                    svd.load(a, i).decompose(uCols, vCols);
                    double tail = svd.store(out, i, 0, uCols, vCols);
                    if (tails.length > 0) {
                        tails[i] = tail;
                    }
                }
            };
        });
    }

    /**
     * Decomposes each slice at its own rank. Returns the norm of what each one lost.
     *
     * @param starts slice i gets the columns from {@code starts[i]} up to {@code starts[i + 1]} of U and V, and those rows of the values
     * @param kept what {@link #estimateValues} has left; null if it has not run
     */
    public static double[] decompose(
            Batch a, int[] starts, Factors out, @Nullable KeptReductions kept, Workers workers) {
        double[] tails = new double[starts.length - 1];
        forEach(a, workers.reaching(out.u(), out.values(), out.v()), (svd, i) -> {
            int first = starts[i], rank = starts[i + 1] - first;
            if (rank == 0) {
                tails[i] = svd.norm();
            } else {
                svd.decompose(rank, rank, kept == null ? null : kept.take(i, svd::reduce));
                tails[i] = svd.store(out, 0, first, rank, rank);
            }
        });
        return tails;
    }

    /** Applies the sign rule to the unit columns of each V, and turns those of U with them. */
    public static void orient(Batch u, Batch v) {
        Workers.alone(0, workspace -> {
            Transfer transfer = Transfer.of(workspace);
            Dense left = new Dense(u.element().parts()), right = new Dense(left.parts);
            for (int i = 0; i < u.count(); i++) {
                transfer.read(transfer.view(u).slice(i), left);
                transfer.read(transfer.view(v).slice(i), right);
                for (int j = 0; j < left.cols(); j++) {
                    Signs.of(v.element())
                            .orient(right.data, right.at(j), right.rows(), left.data, left.at(j), left.rows());
                }
                transfer.write(left, 0, transfer.view(u).slice(i));
                transfer.write(right, 0, transfer.view(v).slice(i));
            }
        });
    }

    /** Returns whether the thin SVDs of these slices run in vector lanes, where all values cost no more than a few. */
    public static boolean isSmall(Batch a) {
        return LaneSvd.suits(a, Math.min(a.rows(), a.cols()));
    }

    /**
     * Writes each slice with its singular values lowered by a threshold, to no less than 0. Only those above it are
     * computed.
     *
     * @return for each slice, the lowered values that are still positive
     */
    public static double[][] shrink(Batch a, double threshold, Batch out, Workers workers) {
        double[][] values = new double[Math.toIntExact(a.count())][];
        forEach(a, workers.reaching(out), (svd, i) -> values[i] = svd.shrink(threshold, out, i));
        return values;
    }

    /**
     * Returns the heap that one thread takes for a thin SVD; a truncated one takes about half. It holds the slice, what completes
     * or pivots it, and the Gram matrix with its reflections and eigenvectors.
     */
    public static double scratchBytes(long rows, long cols, boolean complex) {
        // A complex reflection is kept as two real ones.
        double parts = complex ? 2 : 1, side = (double) Math.min(rows, cols);
        return Double.BYTES * parts * ((4 + parts) * rows * cols + (2 + parts) * side * side);
    }

    /** Returns the singular values of each slice, to full accuracy. */
    public static double[][] values(Batch a, Workers workers) {
        double[][] values = new double[Math.toIntExact(a.count())][];
        forEach(a, workers, (svd, i) -> values[i] = svd.values());
        return values;
    }

    /**
     * Returns the singular values of some slices, with their squares right to rounding errors of the slice's largest square. A
     * slice gets none if its Gram matrix shows that none exceeds a positive floor.
     */
    public static double[][] estimateValues(
            Batch a, int[] slices, double floor, @Nullable KeptReductions kept, Workers workers) {
        double[][] values = new double[slices.length][];
        double share = (double) slices.length / a.count();
        WORKLOAD.expectStage(share * leastFlops(a, false), Math.clamp(slices.length, 1, workers.threads()));
        workers.reaching(a).run(slices.length, share * flops(a), workspace -> {
            SliceSvd svd = SliceSvd.of(a.element().parts(), a.rows(), a.cols(), workspace);
            return task -> {
                int i = (int) task;
                values[i] = svd.load(a, slices[i]).estimateValues(floor);
                if (kept != null && values[i].length > 0 && values[i][0] > 0) {
                    kept.offer(slices[i], svd.eigen::save);
                }
            };
        });
        return values;
    }

    private static void forEach(Batch a, Workers workers, ObjIntConsumer<SliceSvd> action) {
        WORKLOAD.expectStage(leastFlops(a, false), threads(a, workers));
        workers.reaching(a).run(a.count(), flops(a), workspace -> {
            SliceSvd svd = SliceSvd.of(a.element().parts(), a.rows(), a.cols(), workspace);
            return slice -> action.accept(svd.load(a, slice), (int) slice);
        });
    }

    private static double flops(Batch a) {
        return 8.0 * a.count() * a.rows() * a.cols() * (Math.min(a.rows(), a.cols()) + 64);
    }

    /** Counts what every route does at least: a Gram matrix and its reduction, or a few sweeps in lanes. */
    private static double leastFlops(Batch a, boolean inLanes) {
        double size = (double) Math.min(a.rows(), a.cols()), parts = a.element().parts();
        return (inLanes ? 24.0 : 3.0) * a.rows() * a.cols() * size * parts * parts * a.count();
    }

    private static int threads(Batch a, Workers workers) {
        return Math.clamp(a.count(), 1, workers.threads());
    }

    private LaneSvd lanes(Batch a, int rank, Workspace workspace) {
        if (lanes == null || !lanes.fits(a, rank)) {
            lanes = new LaneSvd(a, rank, workspace);
        }
        return lanes;
    }
}
