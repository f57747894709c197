package dev.starq.kernels.dense;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Workers;
import dev.starq.kernels.copy.Transfer;
import dev.starq.kernels.simd.Simd;

/** The thin QR of every slice of a batch. The diagonal of each R is real and not negative. */
public final class FacewiseQr {

    private FacewiseQr() {}

    public static void decompose(Batch a, Batch q, Batch r, Workers workers) {
        int parts = a.element().parts(), size = (int) q.cols();
        workers.reaching(a, q, r).run(a.count(), 16.0 * a.count() * a.rows() * a.cols() * size, workspace -> {
            Simd simd = new Simd(workspace);
            Transfer transfer = new Transfer();
            Qr qr = new Qr(parts, false, simd);
            Dense slice = new Dense(parts),
                    upper = new Dense(parts),
                    phases = new Dense(parts),
                    basis = new Dense(parts);
            return index -> {
                slice.reshape(a.rows(), a.cols());
                transfer.read(a.get(index), slice.data, 0, slice.stride());
                int exponent = Scaling.normalise(simd, slice);
                qr.factor(slice);
                movePhases(qr.r(upper), phases.identity(size, size));
                qr.multiplyQ(phases, basis);
                Scaling.shift(upper, exponent / 2);
                Scaling.shift(upper, exponent - exponent / 2);
                transfer.write(basis.data, 0, basis.stride(), q.get(index));
                transfer.write(upper.data, 0, upper.stride(), r.get(index));
            };
        });
    }

    /** Divides each row of R by the direction of its diagonal entry, and puts that direction into the phases. */
    private static void movePhases(Dense r, Dense phases) {
        for (int i = 0; i < r.rows(); i++) {
            int diagonal = r.at(i, i);
            double size = Math.hypot(r.data[diagonal], r.imaginary(diagonal));
            if (size < Double.MIN_NORMAL) {
                continue;
            }
            double re = r.data[diagonal] / size, im = r.imaginary(diagonal) / size;
            phases.scale(i, re, im);
            for (int j = i; j < r.cols(); j++) {
                int at = r.at(i, j);
                double x = r.data[at], y = r.imaginary(at);
                r.data[at] = x * re + y * im;
                if (r.parts == 2) {
                    r.data[at + 1] = j == i ? 0 : y * re - x * im;
                }
            }
        }
    }
}
