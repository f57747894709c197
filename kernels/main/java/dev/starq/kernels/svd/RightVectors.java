package dev.starq.kernels.svd;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Element;
import dev.starq.kernels.Matrix;
import dev.starq.kernels.Workers;
import dev.starq.kernels.copy.Transfer;
import dev.starq.kernels.dense.Dense;
import dev.starq.kernels.eigen.HermitianEigen;
import dev.starq.kernels.simd.Simd;
import dev.starq.kernels.simd.Workload;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.OptionalInt;
import java.util.function.Consumer;

/** The leading right singular vectors of a stack of rows X: the basis that fits a tensor's fibres best. */
public final class RightVectors {

    /** The two passes over X, wherever it lies. */
    public interface Rows {
        long count();

        Gram gram();

        /** Of 2^-exponent X. */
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

    private RightVectors() {}

    public static void compute(Batch batch, Matrix out, Workers workers) {
        compute(new InMemory(batch, workers), out);
    }

    /** Fills the columns of {@code out}. Beyond the rank of X they are completed to an orthonormal set. */
    public static void compute(Rows rows, Matrix out) {
        // With fewer rows than columns, X is no larger than its Gram matrix would be.
        OptionalInt exponent = rows.count() < out.rows() ? OptionalInt.of(0) : tryGram(rows.gram(), out);
        if (exponent.isPresent()) {
            Dense x = rows.reduced(exponent.getAsInt()).matrix;
            alone(8.0 * x.rows() * x.rows() * x.cols(), simd -> fromSvd(x, out, simd));
        }
    }

    /** The share of the energy along each right singular vector, descending; right to rounding errors of the whole. */
    public static double[] shares(Gram gram) {
        double[] shares = new double[gram.matrix.cols()];
        double trace = gram.trace();
        if (trace > 0) {
            alone(4 * Math.pow(shares.length, 3), simd -> {
                HermitianEigen eigen = new HermitianEigen(gram.matrix.parts, simd);
                eigen.reduce(new Dense(gram.matrix.parts).copy(gram.matrix));
                double[] squares = eigen.values(shares.length);
                Arrays.setAll(shares, j -> squares[j] / trace);
            });
        }
        return shares;
    }

    /** Empty if that was enough; otherwise the exponent for the second pass. */
    private static OptionalInt tryGram(Gram gram, Matrix out) {
        boolean[] resolved = {false};
        alone(4 * Math.pow((double) out.rows(), 3), simd -> resolved[0] = fromGram(gram, out, simd));
        return resolved[0] ? OptionalInt.empty() : OptionalInt.of(gram.exponent());
    }

    /** Returns false if X' X cannot tell the wanted vectors from the others. */
    private static boolean fromGram(Gram gram, Matrix out, Simd simd) {
        double trace = gram.trace(), tail = trace;
        HermitianEigen eigen = new HermitianEigen(gram.matrix.parts, simd);
        eigen.reduce(gram.matrix);
        double[] squares = eigen.values((int) out.cols());
        for (double square : squares) {
            tail -= square;
        }
        // A vector of value s is off by about eps / s^2, which leaks eps / s of X: too much beside a tiny tail.
        double floor = squares.length < out.rows() && tail < 1e-9 * trace ? 1e-4 : 1e-10;
        Dense vectors = new Dense(gram.matrix.parts);
        if (squares[squares.length - 1] <= floor * trace || !eigen.vectors(squares, vectors)) {
            return false;
        }
        store(vectors, out);
        return true;
    }

    private static void fromSvd(Dense x, Matrix out, Simd simd) {
        Element element = x.parts == 1 ? Element.FLOAT64 : Element.COMPLEX128;
        SliceSvd svd = new SliceSvd(x.parts, simd)
                .load(new Matrix(
                        MemorySegment.ofArray(x.data), element, 0, x.rows(), x.cols(), 1, x.stride() / x.parts, false));
        svd.decompose(Math.min(x.rows(), (int) out.cols()), (int) out.cols());
        store(svd.rightVectors(), out);
    }

    private static void store(Dense vectors, Matrix out) {
        for (int j = 0; j < vectors.cols(); j++) {
            Triplets.orient(vectors, j, Triplets.pivot(vectors, j), vectors);
        }
        new Transfer().write(vectors.data, 0, vectors.stride(), out);
    }

    private static void alone(double flops, Consumer<Simd> work) {
        Workload.DECOMPOSITIONS.expectStage(flops, 1);
        Simd.alone(flops, work);
    }
}
