package dev.starq.bench;

import static dev.starq.bench.Blas.INFO;
import static dev.starq.bench.Blas.PLAIN;
import static dev.starq.bench.Blas.TRANSPOSED;
import static dev.starq.bench.Blas.doubles;
import static dev.starq.bench.Data.address;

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

    /** Returns starq's side, with its workspace allocated beforehand as the peers have theirs. */
    static Execution prepared(Tensor a, int threads) {
        return Execution.onThreads(threads).withWorkspace(doubles(Data.words(a)));
    }

    static Side ours(Tensor a, Function<Execution, Transform> transform, Truncation truncation, Execution execution) {
        MemorySegment results = doubles(3 * Data.words(a));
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

    /** Returns the paper's recipe. The SVD of the unfolding computes only the small factor, which is all that is needed. */
    static Side paper(Tensor a, int p, int k, int threads) {
        int tubes = a.rows() * a.columns(), n3 = a.slices(), work = 200 * (tubes + n3) + 8 * n3 * n3;
        MemorySegment copy = doubles(a.elementCount()), vt = doubles((long) n3 * n3), q = doubles((long) n3 * p);
        Blas.Routine gesvd = new Blas.Routine(
                "dgesvd", 'N', 'S', tubes, n3, copy, tubes, doubles(n3), copy, 1, vt, n3, doubles(work), work, INFO);
        Tensor hat = Data.zeros(a.rows(), a.columns(), p);
        Crew crew = new Crew(threads);
        SvdSides.Gesdd svd = new SvdSides.Gesdd(hat, p, threads, false);
        Runnable job = () -> {
            Blas.useThreads(threads);
            copy.copyFrom(a.segment());
            gesvd.call();
            for (long t = 0; t < n3; t++) {
                MemorySegment.copy(vt, Double.BYTES * t * n3, q, Double.BYTES * t * p, (long) Double.BYTES * p);
            }
            Blas.dgemm(PLAIN, TRANSPOSED, tubes, p, n3, address(a, 0), q.address(), address(hat, 0));
            Blas.useThreads(1);
            crew.forEach(p, (thread, slice) -> svd.decompose(thread, address(hat, slice), slice));
        };
        return new Side(job, () -> svd.values(k).toDoubleArray());
    }

    /** Returns the paper's recipe for SVDII: the same, and then the cut among all values. */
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
}
