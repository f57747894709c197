package dev.starq.kernels.qr;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Matrix;
import dev.starq.kernels.Workers;
import dev.starq.kernels.copy.Transfer;
import dev.starq.kernels.dense.Dense;
import dev.starq.kernels.dense.LaneMatrix;
import dev.starq.kernels.dense.Scaling;
import dev.starq.kernels.simd.Simd;
import dev.starq.kernels.simd.Workload;

/** The thin QR of every slice of a batch. The diagonal of each R is real and not negative. */
public final class FacewiseQr {

    private final Simd simd;
    private final Transfer transfer = new Transfer();
    private final Qr qr;
    private final Dense slice;
    private final Dense upper;

    private FacewiseQr(int parts, Simd simd) {
        this.simd = simd;
        qr = new Qr(parts, simd);
        slice = new Dense(parts);
        upper = new Dense(parts);
    }

    public static void decompose(Batch a, Batch q, Batch r, Workers workers) {
        int parts = a.element().parts(), cols = (int) a.cols(), size = (int) q.cols();
        boolean inLanes = LaneMatrix.suits(a, size);
        int group = inLanes ? Simd.GROUP : 1;
        double flops = 4.0 * a.count() * a.rows() * cols * size * parts * parts;
        Workload.ofFactorisation(inLanes, parts).expectStage(flops, workers.threads());
        workers.reaching(a, q, r).run(Math.ceilDiv(a.count(), group), 4 * flops, workspace -> {
            Simd simd = new Simd(workspace);
            FacewiseQr single = new FacewiseQr(parts, simd);
            if (!inLanes) {
                return i -> single.decompose(a.get(i), q.get(i), r.get(i));
            }
            LaneMatrix lanes = new LaneMatrix(parts, (int) a.rows(), cols + size, simd);
            double[] squares = new double[group];
            return task -> {
                long first = task * group;
                int count = (int) Math.min(group, a.count() - first);
                lanes.read(a, first, count, 0);
                lanes.squaredNorms(0, cols, lanes.rows, squares);
                new LaneQr(lanes).decompose(cols);
                lanes.write(0, r, first, count);
                lanes.write(cols, q, first, count);
                for (int lane = 0; lane < count; lane++) {
                    if (!Scaling.isSafe(squares[lane])) {
                        single.decompose(a.get(first + lane), q.get(first + lane), r.get(first + lane));
                    }
                }
            };
        });
    }

    private void decompose(Matrix a, Matrix q, Matrix r) {
        slice.reshape(a.rows(), a.cols());
        transfer.read(a, slice.data, 0, slice.stride());
        int exponent = Scaling.normalise(simd, slice.columns()), size = (int) q.cols();
        qr.factor(slice, size);
        Qr.upper(slice, upper);
        movePhases(upper, slice.identity(slice.rows(), size));
        qr.applyToUpper(slice.columns());
        Scaling.shift(upper.columns(), exponent);
        transfer.write(slice.data, 0, slice.stride(), q);
        transfer.write(upper.data, 0, upper.stride(), r);
    }

    /** Divides each row of R by the direction of its diagonal entry, and puts that direction into the phases. */
    private static void movePhases(Dense r, Dense phases) {
        double[] cos = new double[r.rows()], sin = new double[r.rows()];
        for (int j = 0; j < r.cols(); j++) {
            if (j < r.rows()) {
                int diagonal = r.at(j, j);
                double size = Scaling.magnitude(r.data[diagonal], r.imaginary(diagonal));
                cos[j] = size < Double.MIN_NORMAL ? 1 : r.data[diagonal] / size;
                sin[j] = size < Double.MIN_NORMAL ? 0 : r.imaginary(diagonal) / size;
                Dense.scale(phases.data, phases.at(j, j), phases.at(j + 1, j), r.parts, cos[j], sin[j]);
                r.data[diagonal + r.parts - 1] = 0;
                r.data[diagonal] = size;
            }
            for (int i = 0, at = r.at(j); i < Math.min(j, r.rows()); i++, at += r.parts) {
                double x = r.data[at], y = r.imaginary(at);
                r.data[at] = x * cos[i] + y * sin[i];
                if (r.parts == 2) {
                    r.data[at + 1] = y * cos[i] - x * sin[i];
                }
            }
        }
    }
}
