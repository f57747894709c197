package dev.starq.kernels.lu;

import static dev.starq.kernels.lanes.LaneMatrix.GROUP;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Workspace;
import dev.starq.kernels.dense.Scaling;
import dev.starq.kernels.lanes.LaneMatrix;
import dev.starq.kernels.pack.Dense;
import dev.starq.kernels.qr.LaneQr;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** What {@link SliceSolver} does, for a group of small slices at once, one in each vector lane. They are not scaled. */
final class LaneSolver {

    private final int size;
    private final int end;
    /** A, then B, then the probes. */
    private final LaneMatrix work;
    /** The probes or the identity, as they lie at the end of the work. */
    private final double[] constants;

    private final int firstConstant;
    private final double[] matrixSquares = new double[GROUP];
    private final double[] factorSquares = new double[GROUP];
    private final double[] solutionSquares = new double[GROUP];

    LaneSolver(Batch a, int columns, boolean inverting, Workspace workspace) {
        int parts = a.element().parts(), rows = (int) a.rows();

        size = (int) a.cols();
        end = size + columns;
        work = new LaneMatrix(parts, rows, end + (inverting ? 0 : Trust.PROBES), workspace);
        firstConstant = inverting ? size : end;
        Dense source = inverting ? new Dense(parts).identity(size, size) : Trust.probes(new Dense(parts), rows);
        int height = rows * parts;
        constants = new double[height * source.cols() * GROUP];
        Arrays.setAll(constants, i -> source.data[source.at(i / GROUP / height) + i / GROUP % height]);
    }

    boolean fits(Batch a, int columns, boolean inverting) {
        return work.rows == a.rows()
                && size == a.cols()
                && end == size + columns
                && inverting == (firstConstant == size);
    }

    /**
     * Overwrites at most {@link LaneMatrix#GROUP} slices of X.
     *
     * @param b null for the identity
     * @return a bit for each slice whose result is void, since it may be singular or is extreme in size
     */
    int solve(Batch a, @Nullable Batch b, Batch x, long first, int count, Trust trust) {
        work.read(a, first, count, 0);
        if (b != null) {
            work.read(b, first, count, size);
        }
        System.arraycopy(constants, 0, work.data, work.at(0, firstConstant), constants.length);
        work.squaredNorms(0, size, work.rows, matrixSquares);
        if (work.rows > size) {
            reflect();
        } else {
            eliminate();
        }
        work.clear(work.spare(), 1);
        for (int j = 0; j < size; j++) {
            work.addSquares(work.at(0, j), j + 1, work.spare());
        }
        System.arraycopy(work.data, work.spare(), factorSquares, 0, GROUP);
        substitute();
        work.squaredNorms(firstConstant, work.cols - firstConstant, size, solutionSquares);
        work.write(size, x, first, count);
        int failed = 0;
        for (int lane = 0; lane < count; lane++) {
            boolean holds = Scaling.isSafe(matrixSquares[lane])
                    && trust.holds(matrixSquares[lane], factorSquares[lane], solutionSquares[lane], 0);
            failed |= holds ? 0 : 1 << lane;
        }
        return failed;
    }

    private void reflect() {
        LaneQr qr = new LaneQr(work);
        qr.factor(size, work.cols);
        for (int j = 0; j < size; j++) {
            System.arraycopy(work.data, qr.diagonal(j), work.data, work.at(j, j), work.down);
        }
    }

    private void eliminate() {
        for (int j = 0; j + 1 < size; j++) {
            for (int lane = 0; lane < GROUP; lane++) {
                pivot(j, lane);
            }
            int multipliers = work.at(j + 1, j), below = size - j - 1;
            work.scale(multipliers, work.down, below, reciprocal(j));
            for (int col = j + 1; col < work.cols; col++) {
                work.subtract(multipliers, work.at(j, col), work.at(j + 1, col), below);
            }
        }
    }

    /** Swaps the largest entry of a column, from its diagonal down, into the diagonal. */
    private void pivot(int j, int lane) {
        double[] data = work.data;
        int diagonal = work.at(j, j) + lane, down = work.down, across = work.at(0, 1);
        // The row rides in the low bits of the magnitude, since a branch here is a coin toss.
        long best = 0;
        for (int i = 0, at = diagonal; i < size - j; i++, at += down) {
            long magnitude = (Double.doubleToRawLongBits(Math.abs(data[at]) + Math.abs(work.imaginary(at))) & ~63L) | i;
            best += (magnitude - best) & ~((magnitude - best) >> 63);
        }
        int distance = (int) (best & 63) * down;
        for (int part = 0; part < work.parts; part++) {
            for (int col = j, at = diagonal + part * GROUP; col < work.cols; col++, at += across) {
                double entry = data[at];
                data[at] = data[at + distance];
                data[at + distance] = entry;
            }
        }
    }

    private void substitute() {
        for (int j = size - 1; j >= 0; j--) {
            work.scale(work.at(j, size), work.at(0, 1), work.cols - size, reciprocal(j));
            for (int col = size; col < work.cols && j > 0; col++) {
                work.subtract(work.at(0, j), work.at(j, col), work.at(0, col), j);
            }
        }
    }

    /** Puts the reciprocal of a diagonal entry into the spare one, and returns its place. */
    private int reciprocal(int j) {
        for (int lane = 0, at = work.at(j, j), spare = work.spare(); lane < GROUP; lane++) {
            double re = work.data[at + lane], im = work.imaginary(at + lane), scale = 1 / (re * re + im * im);
            work.set(spare + lane, re * scale, -im * scale);
        }
        return work.spare();
    }
}
