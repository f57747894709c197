package dev.starq.kernels.qr;

import static dev.starq.kernels.lanes.LaneMatrix.GROUP;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Workers;
import dev.starq.kernels.Workspace;
import dev.starq.kernels.dense.ColumnDots;
import dev.starq.kernels.dense.Combination;
import dev.starq.kernels.dense.Dot;
import dev.starq.kernels.dense.Entrywise;
import dev.starq.kernels.dense.Scaling;
import dev.starq.kernels.gemm.Gemm;
import dev.starq.kernels.jit.Workload;
import dev.starq.kernels.lanes.LaneMatrix;
import dev.starq.kernels.pack.Dense;
import dev.starq.kernels.pack.Transfer;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** The thin QR of every slice of a batch. The diagonal of each R is real and not negative. */
public final class FacewiseQr {

    /** The kernels of a factorisation that takes one slice at a time. */
    public static final Workload WORKLOAD =
            Gemm.WORKLOAD.and(Workload.of(Dot.KERNEL, ColumnDots.KERNEL, Combination.KERNEL));

    private static final IntFunction<Workspace.Slot<FacewiseQr>> SLOTS = Workspace.Slot.byParts(FacewiseQr::new);

    private final Workspace workspace;
    private final Transfer transfer;
    private final Qr qr;
    private final Dense slice;
    private final Dense upper;

    /** This holds the conjugates of the directions of the diagonal of R. */
    private final Dense turns;

    private final double[] squares = new double[GROUP];
    private @Nullable LaneMatrix lanes;

    private FacewiseQr(int parts, Workspace workspace) {
        this.workspace = workspace;
        transfer = Transfer.of(workspace);
        qr = new Qr(parts, workspace);
        slice = new Dense(parts);
        upper = new Dense(parts);
        turns = new Dense(parts);
    }

    public static void decompose(Batch a, Batch q, Batch r, Workers workers) {
        int parts = a.element().parts();
        boolean inLanes = LaneMatrix.suits(a, q.cols());
        int group = inLanes ? GROUP : 1;
        double numbers = (double) a.rows() * a.cols() * parts, flops = 4 * numbers * a.count() * q.cols() * parts;
        (inLanes ? LaneMatrix.WORKLOAD : WORKLOAD).expectStage(flops, workers.threads());
        workers.reaching(a, q, r).run(Math.ceilDiv(a.count(), group), 4 * flops, workspace -> {
            FacewiseQr own = workspace.scratch(SLOTS.apply(parts), Double.BYTES * (2 + parts) * numbers);
            return inLanes ? task -> own.decomposeGroup(a, q, r, task * group) : task -> own.decompose(a, q, r, task);
        });
    }

    private void decomposeGroup(Batch a, Batch q, Batch r, long first) {
        int count = (int) Math.min(GROUP, a.count() - first), cols = (int) a.cols(), width = cols + (int) q.cols();
        if (lanes == null || !lanes.hasShape(a.rows(), width)) {
            lanes = new LaneMatrix(slice.parts, (int) a.rows(), width, workspace);
        }
        lanes.read(a, first, count, 0);
        lanes.squaredNorms(0, cols, lanes.rows, squares);
        new LaneQr(lanes).decompose(cols);
        lanes.write(0, r, first, count);
        lanes.write(cols, q, first, count);
        for (int lane = 0; lane < count; lane++) {
            if (!Scaling.isSafe(squares[lane])) {
                decompose(a, q, r, first + lane);
            }
        }
    }

    private void decompose(Batch a, Batch q, Batch r, long index) {
        transfer.read(transfer.view(a).slice(index), slice);
        int exponent = Scaling.normalise(workspace.gate(), slice, 0, slice.cols()), size = (int) q.cols();
        qr.factor(slice, size);
        Qr.upper(slice, upper);
        movePhases(upper, slice.identity(slice.rows(), size));
        qr.applyToUpper(slice);
        Scaling.shift(upper, exponent);
        transfer.write(slice, 0, transfer.view(q).slice(index));
        transfer.write(upper, 0, transfer.view(r).slice(index));
    }

    /** Divides each row of R by the direction of its diagonal entry, and puts that direction into the phases. */
    private void movePhases(Dense r, Dense phases) {
        turns.reshape(r.rows(), 1);
        for (int j = 0, parts = r.parts; j < r.cols(); j++) {
            Entrywise.multiply(r.data, r.at(j), turns.data, Math.min(j, r.rows()) * parts, parts);
            if (j < r.rows()) {
                int diagonal = r.at(j, j);
                double size = Scaling.magnitude(r.data[diagonal], r.imaginary(diagonal));
                double cos = size < Double.MIN_NORMAL ? 1 : r.data[diagonal] / size;
                double sin = size < Double.MIN_NORMAL ? 0 : r.imaginary(diagonal) / size;
                phases.set(j, j, cos, sin);
                turns.set(j, 0, cos, -sin);
                r.set(j, j, size, 0);
            }
        }
    }
}
