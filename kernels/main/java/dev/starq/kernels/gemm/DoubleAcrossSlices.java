package dev.starq.kernels.gemm;

import static dev.starq.kernels.jit.DoubleLanes.ODD_LANES;
import static dev.starq.kernels.jit.DoubleLanes.SPECIES;
import static dev.starq.kernels.jit.DoubleLanes.SWAP_PARTS;
import static dev.starq.kernels.jit.DoubleWidth.LANES;
import static dev.starq.kernels.jit.Platform.fma;
import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;

import dev.starq.kernels.Element;
import dev.starq.kernels.View;
import dev.starq.kernels.Workspace;
import dev.starq.kernels.jit.Gate;
import dev.starq.kernels.jit.Kernel;
import dev.starq.kernels.pack.Transfer;
import java.util.List;
import jdk.incubator.vector.DoubleVector;

/**
 * Products of slices so small that every loop within one is over before it pays. Each slice gets a vector lane instead,
 * or two if it is complex. The sums have the bits of the tiles.
 */
@SuppressWarnings("cast") // The derived class needs the casts.
final class DoubleAcrossSlices implements Multiplier {

    static final Kernel KERNEL = new Kernel("DoubleAcrossSlices", 100, _ -> List.of(drill()));

    private final Gate gate;
    private final Transfer transfer;
    private final Task lanes;
    private final DoubleMerge merge = new DoubleMerge();
    private double[] data = new double[0];

    DoubleAcrossSlices(Workspace workspace) {
        gate = workspace.gate();
        transfer = Transfer.of(workspace);
        lanes = new Task(workspace::newView);
    }

    @Override
    public void multiply(Task task) {
        long run = Math.ceilDiv(task.c.count() * task.c.parts(), LANES) * LANES;
        long ofA = run * task.a.rows() * task.a.cols(), ofB = run * task.b.rows() * task.b.cols();
        long all = ofA + ofB + run * task.c.rows() * task.c.cols() + LANES;
        data = data.length < all ? new double[(int) all] : data;
        transfer.copy(task.a, place(task.a, lanes.a, 0, run));
        transfer.copy(task.b, place(task.b, lanes.b, ofA, run));
        place(task.c, lanes.c, ofA + ofB, run);
        if (task.beta != 0) {
            transfer.copy(task.c, lanes.c);
        }
        merge.set((double) task.alpha, (double) task.beta, task.a, task.b);
        if (gate.enter(KERNEL, 2 * task.c.numbers() * task.c.parts() * task.a.cols())) {
            Vectors.run(data, lanes, merge, (int) run);
            gate.leave();
        } else {
            twin(data, lanes, merge);
        }
        transfer.copy(lanes.c, task.c);
    }

    /** Gives each entry a run with that entry of all slices. The entries keep the order that they have in memory. */
    private View place(View operand, View copy, long at, long run) {
        long rows = operand.rows(), cols = operand.cols();
        boolean byRows = operand.isByRows();
        return copy.on(data, Element.ofDoubles(operand.parts()), at)
                .shaped(rows, cols, operand.count())
                .strided(byRows ? run * cols : run, byRows ? run : run * rows, operand.parts())
                .conjugateIf(operand.isConjugated());
    }

    static void twin(double[] data, Task lanes, DoubleMerge merge) {
        View a = lanes.a, b = lanes.b, c = lanes.c;
        int aStep = (int) a.colStride(),
                bStep = (int) b.rowStride(),
                span = aStep * (int) a.cols(),
                odd = c.parts() - 1;
        for (int j = 0; j < c.cols(); j++) {
            for (int i = 0; i < c.rows(); i++) {
                int left = (int) a.at(i, 0, 0), right = (int) b.at(0, j, 0), out = (int) c.at(i, j, 0);
                for (int lane = 0, end = (int) c.count() * c.parts(); lane < end; lane++) {
                    double p = 0, q = 0;
                    for (int x = left, y = right + (lane & ~odd); x != left + span; x += aStep, y += bStep) {
                        p = fma(data[x + lane], data[y], p);
                        q = odd == 0 ? 0 : fma(data[x + (lane ^ 1)], data[y + 1], q);
                    }
                    data[out + lane] = merge.entry(p, q, lane & 1, data[out + lane]);
                }
            }
        }
    }

    static final class Vectors {
        private Vectors() {}

        /** Takes two rows and two real columns at a time. Past an edge, the last one is computed again. */
        static void run(double[] data, Task lanes, DoubleMerge merge, int run) {
            int rows = (int) lanes.c.rows(),
                    cols = (int) lanes.c.cols(),
                    aAt = (int) lanes.a.offset(),
                    bAt = (int) lanes.b.offset();
            int aDown = (int) lanes.a.rowStride(),
                    aStep = (int) lanes.a.colStride(),
                    span = aStep * (int) lanes.a.cols();
            int bStep = (int) lanes.b.rowStride(), bAcross = (int) lanes.b.colStride();
            int cAt = (int) lanes.c.offset(), cDown = (int) lanes.c.rowStride(), cAcross = (int) lanes.c.colStride();
            boolean complex = merge.parts == 2, adds = merge.beta != 0;
            DoubleVector zero = DoubleVector.zero(SPECIES), beta = broadcast(SPECIES, merge.beta);
            DoubleVector p = fromArray(SPECIES, merge.factors, 0), q = fromArray(SPECIES, merge.factors, LANES);
            for (int lane = 0, i = 0, j = 0; j < cols; ) {
                int below = Math.min(1, rows - 1 - i), beside = complex ? 0 : Math.min(1, cols - 1 - j);
                int x = aAt + i * aDown + lane, y = bAt + j * bAcross + lane, stop = x + span;
                int toRow = below * aDown, toCol = beside * bAcross;
                DoubleVector c00 = zero, c10 = zero, c01 = zero, c11 = zero;
                do {
                    DoubleVector a0 = fromArray(SPECIES, data, x), a1 = fromArray(SPECIES, data, x + toRow);
                    DoubleVector b0 = fromArray(SPECIES, data, y);
                    DoubleVector b1 = complex ? b0.rearrange(SWAP_PARTS) : fromArray(SPECIES, data, y + toCol);
                    c00 = a0.fma(b0, c00);
                    c10 = a1.fma(b0, c10);
                    c01 = a0.fma(b1, c01);
                    c11 = a1.fma(b1, c11);
                    x += aStep;
                    y += bStep;
                } while (x != stop);
                if (complex) {
                    // The first column has the products of like parts, and the second those of unlike ones.
                    c00 = c01.blend(c00, ODD_LANES)
                            .rearrange(SWAP_PARTS)
                            .fma(q, c00.blend(c01, ODD_LANES).mul(p));
                    c10 = c11.blend(c10, ODD_LANES)
                            .rearrange(SWAP_PARTS)
                            .fma(q, c10.blend(c11, ODD_LANES).mul(p));
                    c01 = c00;
                    c11 = c10;
                } else {
                    c00 = c00.mul(p);
                    c10 = c10.mul(p);
                    c01 = c01.mul(p);
                    c11 = c11.mul(p);
                }
                int at00 = cAt + i * cDown + j * cAcross + lane, at10 = at00 + below * cDown;
                int at01 = at00 + beside * cAcross, at11 = at10 + beside * cAcross;
                if (adds) {
                    c00 = fromArray(SPECIES, data, at00).fma(beta, c00);
                    c10 = fromArray(SPECIES, data, at10).fma(beta, c10);
                    c01 = fromArray(SPECIES, data, at01).fma(beta, c01);
                    c11 = fromArray(SPECIES, data, at11).fma(beta, c11);
                }
                c00.intoArray(data, at00);
                c10.intoArray(data, at10);
                c01.intoArray(data, at01);
                c11.intoArray(data, at11);
                lane += LANES;
                if (lane == run) {
                    lane = 0;
                    i += 2;
                    if (i >= rows) {
                        i = 0;
                        j += 1 + beside;
                    }
                }
            }
        }
    }

    private static Runnable drill() {
        double[] zeros = new double[32 * LANES];
        Task lanes = new Task(View::new);
        DoubleMerge merge = new DoubleMerge();
        return () -> {
            for (int call = 0; call < 8; call++) {
                lanes.a.shaped(3, 1 + call % 3, 1);
                lanes.c.shaped(3, 2, 1);
                merge.parts = 1 + call % 2;
                merge.beta = call / 2 % 2;
                Vectors.run(zeros, lanes, merge, 2 * LANES);
            }
        };
    }
}
