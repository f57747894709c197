package dev.starq.kernels.svd;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Element;
import dev.starq.kernels.Matrix;
import dev.starq.kernels.NotFiniteException;
import dev.starq.kernels.Workers;
import dev.starq.kernels.dense.Dense;
import dev.starq.kernels.dense.Norms;
import dev.starq.kernels.dense.Qr;
import dev.starq.kernels.dense.Scaling;
import dev.starq.kernels.dense.Transfer;
import dev.starq.kernels.eigen.HermitianEigen;
import dev.starq.kernels.simd.SimdSource;
import java.lang.foreign.MemorySegment;

/** The leading right singular vectors of the stacked rows X of a batch: the basis that fits a tensor's fibres best. */
public final class RightVectors {

    /** The rows folded into the triangular factor at a time, at least. */
    private static final int QR_ROWS = 512;

    private final Batch batch;
    private final Matrix out;
    private final int parts;
    private final int size;
    private final long rows;
    private int exponent;

    private RightVectors(Batch batch, Matrix out) {
        this.batch = batch;
        this.out = out;
        parts = batch.element().parts();
        size = (int) batch.cols();
        rows = batch.rows() * batch.count();
    }

    /** Fills the columns of {@code out}. Beyond the rank of X they are completed to an orthonormal set. */
    public static void compute(Batch batch, Matrix out, Workers workers) {
        RightVectors job = new RightVectors(batch, out);
        Workers alone = Workers.of(1);
        if (job.rows < job.size) {
            // The other side is the smaller one, and X is no larger than its Gram matrix would be.
            alone.run(1, 0, workspace -> _ -> job.fromSvd(job.all(), new SimdSource(workspace)));
            return;
        }
        Dense gram = job.scaledGram(workers);
        alone.run(1, 0, workspace -> _ -> {
            SimdSource source = new SimdSource(workspace);
            if (!job.fromGram(gram, source)) {
                job.fromSvd(job.triangle(source), source);
            }
        });
    }

    private Dense scaledGram(Workers workers) {
        Dense gram = new StackedGram(batch, 0).compute(workers);
        if (!Scaling.isSafe(trace(gram))) {
            double norm = Norms.of(batch, workers);
            if (!Double.isFinite(norm)) {
                throw new NotFiniteException();
            }
            exponent = norm == 0 ? 0 : Math.getExponent(norm);
            gram = new StackedGram(batch, exponent).compute(workers);
        }
        int rest = trace(gram) == 0 ? 0 : Math.getExponent(trace(gram)) >> 1;
        Scaling.shift(gram, -2 * rest);
        exponent = Math.clamp(exponent + rest, -1023, 1023);
        return gram;
    }

    /** Returns false if X' X cannot tell the wanted vectors from the others. */
    private boolean fromGram(Dense gram, SimdSource source) {
        double trace = trace(gram), tail = trace;
        HermitianEigen eigen = new HermitianEigen(parts, source);
        eigen.reduce(gram);
        double[] squares = eigen.values((int) out.cols());
        for (double square : squares) {
            tail -= square;
        }
        // A vector of value s is off by about eps / s^2, which leaks eps / s of X: too much beside a tiny tail.
        double floor = squares.length < size && tail < 1e-9 * trace ? 1e-4 : 1e-10;
        Dense vectors = new Dense(parts);
        if (squares[squares.length - 1] <= floor * trace || !eigen.vectors(squares, vectors)) {
            return false;
        }
        store(vectors);
        return true;
    }

    /** R of X = Q R, which has the same right vectors. Folds in a chunk of rows at a time. */
    private Dense triangle(SimdSource source) {
        RowChunks reader = new RowChunks(batch);
        Qr qr = new Qr(parts, true, source);
        Dense r = new Dense(parts).reset(size, size), stack = new Dense(parts);
        int chunk = Math.max(QR_ROWS, size);
        for (long first = 0; first < rows; first += chunk) {
            int count = (int) Math.min(chunk, rows - first);
            reader.read(first, count, stack.reset(size + count, size), size);
            Scaling.shift(stack, -exponent);
            for (int j = 0; j < size; j++) {
                System.arraycopy(r.data, r.at(j), stack.data, stack.at(j), size * parts);
            }
            qr.factor(stack);
            qr.r(r);
        }
        return r;
    }

    private Dense all() {
        Dense x = new Dense(parts).reshape(rows, size);
        new RowChunks(batch).read(0, (int) rows, x, 0);
        return x;
    }

    private void fromSvd(Dense x, SimdSource source) {
        Element element = parts == 1 ? Element.FLOAT64 : Element.COMPLEX128;
        SliceSvd svd = new SliceSvd(parts, source)
                .load(new Matrix(
                        MemorySegment.ofArray(x.data), element, 0, x.rows(), size, 1, x.stride() / parts, false));
        svd.decompose(Math.min(x.rows(), (int) out.cols()), (int) out.cols());
        store(svd.rightVectors());
    }

    private void store(Dense vectors) {
        for (int j = 0; j < vectors.cols(); j++) {
            Triplets.orient(vectors, j, Triplets.pivot(vectors, j), vectors);
        }
        new Transfer().write(vectors.data, 0, vectors.stride(), out);
    }

    private static double trace(Dense gram) {
        double sum = 0;
        for (int j = 0; j < gram.cols(); j++) {
            sum += gram.data[gram.at(j, j)];
        }
        return sum;
    }
}
