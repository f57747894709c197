package dev.starq.kernels.svd;

import dev.starq.kernels.Batch;
import dev.starq.kernels.View;
import dev.starq.kernels.Workers;
import dev.starq.kernels.Workspace;
import dev.starq.kernels.eigen.HermitianEigen;
import dev.starq.kernels.pack.Dense;
import dev.starq.kernels.pack.Transfer;
import java.util.Arrays;
import java.util.function.Consumer;

/** The leading right singular vectors of a stack of rows X: the basis that fits a tensor's fibres best. */
public final class RightVectors {

    /** The two passes over X, wherever it lies. */
    public interface Rows {
        long count();

        Gram gram();

        /** Reduces the rows of X, scaled by 2^-exponent against overflow. */
        ReducedRows reduced(int exponent);
    }

    private record InMemory(Batch batch, Workers workers) implements Rows {
        @Override
        public long count() {
            return batch.rows() * batch.count();
        }

        @Override
        public Gram gram() {
            return Gram.of(batch, workers);
        }

        @Override
        public ReducedRows reduced(int exponent) {
            return ReducedRows.of(batch, exponent);
        }
    }

    /** The vector of a square below this share of the whole drowns in the rounding of X' X. */
    private static final double RESOLVED = 1e-10;

    private RightVectors() {}

    public static void compute(Batch batch, Batch out, Workers workers) {
        BlockLanczos lanczos = new BlockLanczos(batch, (int) out.cols());
        if (!(lanczos.converges(workers)
                && storeIfResolved(lanczos.squares(), lanczos.trace(), lanczos.vectors(), out))) {
            compute(new InMemory(batch, workers), out);
        }
    }

    /** Fills the columns of {@code out}. Beyond the rank of X they are completed to an orthonormal set. */
    public static void compute(Rows rows, Batch out) {
        // With fewer rows than columns, X is no larger than its Gram matrix would be.
        Gram gram = rows.count() < out.rows() ? null : rows.gram();
        boolean[] resolved = {false};
        if (gram != null) {
            alone(4 * Math.pow((double) out.rows(), 3), workspace -> resolved[0] = fromGram(gram, out, workspace));
        }
        if (!resolved[0]) {
            Dense x = rows.reduced(gram == null ? 0 : gram.exponent()).matrix;
            alone(8.0 * x.rows() * x.rows() * x.cols(), workspace -> fromSvd(x, out, workspace));
        }
    }

    /** Returns the share of the energy along each right singular vector, descending; right to rounding errors of the whole. */
    public static double[] shares(Gram gram) {
        double[] shares = new double[gram.matrix.cols()];
        double trace = gram.trace();
        if (trace > 0) {
            alone(4 * Math.pow(shares.length, 3), workspace -> {
                HermitianEigen eigen =
                        SliceSvd.of(gram.matrix.parts, gram.matrix.rows(), gram.matrix.cols(), workspace).eigen;
                double[] squares = eigen.values(new Dense(gram.matrix.parts).copy(gram.matrix));
                Arrays.setAll(shares, j -> squares[j] / trace);
            });
        }
        return shares;
    }

    /** Returns false if X' X cannot tell the wanted vectors from the others. */
    private static boolean fromGram(Gram gram, Batch out, Workspace workspace) {
        double trace = gram.trace();
        if (trace == 0) {
            return false;
        }
        HermitianEigen eigen = SliceSvd.of(gram.matrix.parts, gram.matrix.rows(), gram.matrix.cols(), workspace).eigen;
        Dense vectors = new Dense(gram.matrix.parts);
        double[] squares = eigen.values(eigen.leading(
                new Dense(gram.matrix.parts).copy(gram.matrix), (int) out.cols(), RESOLVED * trace, 0, vectors));
        return eigen.isAccurate() && storeIfResolved(squares, trace, vectors, out);
    }

    private static boolean storeIfResolved(double[] squares, double trace, Dense vectors, Batch out) {
        double tail = trace - Arrays.stream(squares).sum();
        // A vector of value s is off by about eps / s^2, which leaks eps / s of X: too much beside a tiny tail.
        double floor = squares.length < out.rows() && tail < 1e-9 * trace ? 1e-4 : RESOLVED;
        if (squares.length < out.cols() || squares[squares.length - 1] <= floor * trace) {
            return false;
        }
        Signs signs = Signs.of(out.element());
        for (int j = 0; j < vectors.cols(); j++) {
            signs.orient(vectors.data, vectors.at(j), vectors.rows(), vectors.data, 0, 0);
        }
        Workers.alone(0, workspace -> write(vectors, out, workspace));
        return true;
    }

    private static void fromSvd(Dense x, Batch out, Workspace workspace) {
        SliceSvd svd = SliceSvd.of(x.parts, x.rows(), x.cols(), workspace).load(x.show(new View()));
        svd.decompose(Math.min(x.rows(), (int) out.cols()), (int) out.cols());
        write(svd.rightVectors(), out, workspace);
    }

    private static void write(Dense vectors, Batch out, Workspace workspace) {
        Transfer.of(workspace).write(vectors, 0, new View().of(out));
    }

    private static void alone(double flops, Consumer<Workspace> work) {
        HermitianEigen.WORKLOAD.expectStage(flops, 1);
        Workers.alone(flops, work);
    }
}
