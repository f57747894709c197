package dev.starq.kernels.lu;

import static dev.starq.kernels.pack.Dense.PAD;

import dev.starq.kernels.Batch;
import dev.starq.kernels.NotFiniteException;
import dev.starq.kernels.Workers;
import dev.starq.kernels.Workspace;
import dev.starq.kernels.dense.Combination;
import dev.starq.kernels.dense.Dot;
import dev.starq.kernels.dense.Scaling;
import dev.starq.kernels.gemm.Gemm;
import dev.starq.kernels.gemm.Part;
import dev.starq.kernels.jit.Gate;
import dev.starq.kernels.pack.Dense;
import dev.starq.kernels.pack.Transfer;
import dev.starq.kernels.qr.FacewiseQr;
import java.util.Arrays;
import java.util.function.IntFunction;

/** The Cholesky factorisation, by halving the columns. It works on minus the matrix, so that every update is a sum. */
public final class Cholesky {

    /**
     * What each slice has turned out to be.
     *
     * @param norms NaN for a slice that is not finite
     * @param defects roughly the norms of the parts that are not Hermitian
     */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    public record Findings(double[] norms, double[] defects, boolean[] positive) {}

    private static final IntFunction<Workspace.Slot<Cholesky>> SLOTS = Workspace.Slot.byParts(Cholesky::new);

    private final Gate gate;
    private final Gemm gemm;
    private final Transfer transfer;
    private final Triangular triangular;
    private final Dense work, copy;
    private final double[] row = new double[PAD];

    public Cholesky(int parts, Workspace workspace) {
        gate = workspace.gate();
        gemm = Gemm.of(workspace);
        transfer = Transfer.of(workspace);
        triangular = new Triangular(parts, workspace);
        work = new Dense(parts);
        copy = new Dense(parts);
    }

    /** Writes the lower triangular L of the Hermitian part of each A. A slice that is not positive definite gets nothing. */
    public static Findings decompose(Batch a, Batch l, Workers workers) {
        return run(a, l, false, workers);
    }

    /** Writes the Hermitian part of each A, with zeros for one that is not finite, and finds which are positive definite. */
    public static Findings examine(Batch a, Batch hermitian, Workers workers) {
        return run(a, hermitian, true, workers);
    }

    private static Findings run(Batch a, Batch out, boolean examining, Workers workers) {
        int parts = a.element().parts(), count = Math.toIntExact(a.count());
        Findings findings = new Findings(new double[count], new double[count], new boolean[count]);
        double numbers = (double) a.rows() * a.rows() * parts, flops = numbers * a.rows() * parts * count / 3;
        FacewiseQr.WORKLOAD.expectStage(flops, workers.threads());
        workers.reaching(a, out).run(count, 4 * flops, workspace -> {
            Cholesky own = workspace.scratch(SLOTS.apply(parts), 16 * numbers);
            return slice -> own.run(a, out, (int) slice, examining, findings);
        });
        return findings;
    }

    private void run(Batch a, Batch out, int slice, boolean examining, Findings findings) {
        int size = transfer.read(transfer.view(a).slice(slice), work).cols(), length = work.at(size), exponent = 0;
        double squares = Dot.squaredNorm(gate, work, 0, size);
        if (!Scaling.isSafe(squares)) {
            try {
                // Only an even exponent has an exact root.
                exponent = Scaling.normalise(gate, work, 0, size);
                Scaling.shift(work, exponent & 1);
                exponent &= ~1;
                squares = Dot.squaredNorm(gate, work, 0, size);
            } catch (NotFiniteException e) {
                work.reset(size, size);
                squares = Double.NaN;
            }
        }
        findings.norms[slice] = Math.scalb(Math.sqrt(squares), exponent);
        findings.defects[slice] = Math.scalb(Math.sqrt(negateHermitianPart()), exponent);
        if (examining) {
            Dense.scale(copy.copy(work).data, 0, length, -1);
            Scaling.shift(copy, exponent);
            transfer.write(copy, 0, transfer.view(out).slice(slice));
        }
        findings.positive[slice] = factorNegative(work, 0, size);
        if (findings.positive[slice] && !examining) {
            for (int j = 0; j < size; j++) {
                double diagonal = work.data[work.at(j, j)];
                Arrays.fill(work.data, work.at(j), work.at(j + 1, j), -0.0);
                work.data[work.at(j, j)] = diagonal;
            }
            Dense.scale(work.data, 0, length, -Math.scalb(1.0, exponent / 2));
            transfer.write(work, 0, transfer.view(out).slice(slice));
        }
    }

    /** Replaces the matrix by minus its Hermitian part, and returns the squared norm of the rest. */
    private double negateHermitianPart() {
        double[] data = work.data;
        double squares = 0;
        for (int part = 0, sign = 1; part < work.parts; part++, sign = -1) {
            for (int j = 0, stride = work.stride(), parts = work.parts; j < work.cols(); j++) {
                for (int below = work.at(j, j) + part, beside = below, end = work.at(work.rows(), j);
                        below < end;
                        below += parts, beside += stride) {
                    double x = data[below], y = sign * data[beside], mean = -0.5 * (x + y);
                    squares += (x - y) * (x - y);
                    data[beside] = sign * mean;
                    data[below] = mean;
                }
            }
        }
        return squares / 2;
    }

    /** Replaces some columns of the lower triangle of -L L' by those of -L. Returns false at a pivot that is not negative. */
    public boolean factorNegative(Dense a, int from, int to) {
        int size = a.rows(), middle = triangular.middle(from, to);
        if (middle < to) {
            if (!factorNegative(a, from, middle)) {
                return false;
            }
            gemm.triangle(
                    Part.LOWER,
                    gemm.a(a).rows(middle, size).columns(from, middle),
                    gemm.b(a).rows(middle, to).columns(from, middle).adjoint(),
                    true,
                    gemm.c(a).rows(middle, size).columns(middle, to));
            return factorNegative(a, middle, to);
        }
        for (int j = from, skip = from * a.parts; j < to; j++) {
            for (int k = from; k < j; k++) {
                row[(k - from + 1) * a.parts - 1] = -a.imaginary(a.at(j, k));
                row[(k - from) * a.parts] = a.data[a.at(j, k)];
            }
            Combination.add(gate, a, skip, from, j, row, 0, a.parts, a.data, a.at(j) + skip);
            double pivot = a.data[a.at(j, j)];
            if (!(pivot < 0)) {
                return false;
            }
            Dense.scale(a.data, a.at(j) + skip, a.at(j) + a.length(), 1 / Math.sqrt(-pivot));
        }
        return true;
    }
}
