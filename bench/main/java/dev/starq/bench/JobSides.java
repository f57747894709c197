package dev.starq.bench;

import static dev.starq.bench.Blas.INFO;
import static dev.starq.bench.Blas.PLAIN;
import static dev.starq.bench.Blas.TRANSPOSED;
import static dev.starq.bench.Blas.doubles;
import static dev.starq.bench.Data.address;
import static java.lang.foreign.ValueLayout.JAVA_DOUBLE;

import dev.starq.Execution;
import dev.starq.StarAlgebra;
import dev.starq.Tensor;
import dev.starq.TensorSvd;
import dev.starq.Transform;
import dev.starq.Truncation;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SegmentAllocator;
import java.util.Arrays;
import java.util.function.Function;
import java.util.stream.IntStream;

/** The sides of the rows that do the whole job: fit U3, transform, and truncate. Their answer is the kept values. */
final class JobSides {

    private JobSides() {}

    static Side ours(Tensor a, int p, Truncation truncation, int threads) {
        return ours(a, execution -> Transform.fitted(a, p, execution), truncation, prepared(a, threads));
    }

    /** With its workspace allocated beforehand, as the peers have theirs. */
    static Execution prepared(Tensor a, int threads) {
        return Execution.onThreads(threads).withWorkspace(doubles(a.elementCount()));
    }

    static Side ours(Tensor a, Function<Execution, Transform> transform, Truncation truncation, Execution execution) {
        MemorySegment results = doubles(a.elementCount());
        TensorSvd[] svd = new TensorSvd[1];
        return new Side(
                () -> svd[0] = StarAlgebra.of(
                                transform.apply(execution), SegmentAllocator.slicingAllocator(results), execution)
                        .svd(a, truncation),
                () -> IntStream.range(0, svd[0].transform().p())
                        .mapToObj(svd[0]::singularValues)
                        .flatMapToDouble(Arrays::stream)
                        .toArray());
    }

    /** The paper's recipe. The SVD of the unfolding computes only the small factor, which is all that is needed. */
    static Side paper(Tensor a, int p, int k, int threads) {
        Blas.useThreads(threads);
        int tubes = a.rows() * a.columns(), n3 = a.slices(), work = 200 * (tubes + n3) + 8 * n3 * n3;
        MemorySegment copy = doubles(a.elementCount()), vt = doubles((long) n3 * n3), q = doubles((long) n3 * p);
        Blas.Routine gesvd = new Blas.Routine(
                "dgesvd", 'N', 'S', tubes, n3, copy, tubes, doubles(n3), copy, 1, vt, n3, doubles(work), work, INFO);
        Tensor hat = Data.zeros(a.rows(), a.columns(), p);
        SvdSides.Gesdd svd = new SvdSides.Gesdd(hat, p);
        Runnable job = () -> {
            copy.copyFrom(a.segment());
            gesvd.call();
            for (long t = 0; t < n3; t++) {
                MemorySegment.copy(vt, Double.BYTES * t * n3, q, Double.BYTES * t * p, (long) Double.BYTES * p);
            }
            Blas.dgemm(PLAIN, TRANSPOSED, tubes, p, n3, address(a, 0), q.address(), address(hat, 0));
            for (int slice = 0; slice < p; slice++) {
                svd.decompose(address(hat, slice), slice);
            }
        };
        return new Side(job, () -> svd.values(k).toDoubleArray());
    }

    /** The paper's recipe for SVDII: the same, and then the cut among all values. */
    static Side paperGlobal(Tensor a, int p, double energy) {
        Side thin = paper(a, p, Math.min(a.rows(), a.columns()), 1);
        return new Side(thin.work(), () -> {
            double[] values = thin.answer().get(),
                    sorted = Arrays.stream(values).sorted().toArray();
            double budget = (1 - energy) * Arrays.stream(values).map(x -> x * x).sum();
            int cut = 0;
            for (double lost = sorted[0] * sorted[0]; lost <= budget; lost += sorted[cut] * sorted[cut]) {
                cut++;
            }
            double least = sorted[cut];
            return Arrays.stream(values).filter(x -> x >= least).toArray();
        });
    }

    /** Gram matrices and only the wanted eigenvectors, for U3 and for each slice. Slices must not be tall. */
    static Side expert(Tensor a, int p, int k, int threads) {
        Blas.useThreads(threads);
        int n1 = a.rows(), n2 = a.columns(), n3 = a.slices();
        Tensor q = Data.zeros(n3, p, 1), hat = Data.zeros(n1, n2, p);
        Tensor u = Data.zeros(n1, k, p), v = Data.zeros(n2, k, p), values = Data.zeros(k, 1, p);
        Leading fit = new Leading('T', n3, n1 * n2, p), each = new Leading('N', n1, n2, k);
        Blas.Routine divide = new Blas.Routine("drscl", n2, 1.0, v.segment(), 1);
        Runnable job = () -> {
            fit.compute(address(a, 0), address(q, 0));
            Blas.dgemm(PLAIN, PLAIN, n1 * n2, p, n3, address(a, 0), address(q, 0), address(hat, 0));
            for (int slice = 0; slice < p; slice++) {
                each.compute(address(hat, slice), address(u, slice));
                Blas.dgemm(TRANSPOSED, PLAIN, n2, k, n1, address(hat, slice), address(u, slice), address(v, slice));
                for (int j = 0; j < k; j++) {
                    values.set(j, 0, slice, Math.sqrt(each.squares.getAtIndex(JAVA_DOUBLE, j)));
                    long column = address(v, slice) + (long) Double.BYTES * j * n2;
                    divide.at(1, address(values, slice) + (long) Double.BYTES * j)
                            .at(2, column)
                            .call();
                }
            }
        };
        // The eigensolver ascends, both over the slices and within them.
        return new Side(
                job,
                () -> IntStream.range(0, k * p)
                        .mapToDouble(i -> values.get(k - 1 - i % k, 0, p - 1 - i / k))
                        .toArray());
    }

    /** dsyrk, then dsyevr for the largest eigenvalues. */
    private static final class Leading {
        private final MemorySegment squares;
        private final Blas.Routine syrk;
        private final Blas.Routine syevr;

        Leading(char side, int n, int depth, int count) {
            MemorySegment gram = doubles((long) n * n);
            squares = doubles(n);
            syrk = new Blas.Routine("dsyrk", 'L', side, n, depth, 1.0, gram, side == 'N' ? n : depth, 0.0, gram, n);
            syevr = new Blas.Routine(
                    "dsyevr",
                    'V',
                    'I',
                    'L',
                    n,
                    gram,
                    n,
                    0.0,
                    0.0,
                    n - count + 1,
                    n,
                    0.0,
                    0,
                    squares,
                    gram,
                    n,
                    doubles(n),
                    doubles(200L * n),
                    200 * n,
                    doubles(10L * n),
                    10 * n,
                    INFO);
        }

        void compute(long matrix, long vectors) {
            syrk.at(5, matrix).call();
            syevr.at(13, vectors).call();
        }
    }
}
