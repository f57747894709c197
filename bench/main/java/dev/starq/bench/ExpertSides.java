package dev.starq.bench;

import static dev.starq.bench.Blas.PLAIN;
import static dev.starq.bench.Blas.TRANSPOSED;
import static dev.starq.bench.Blas.doubles;
import static dev.starq.bench.Data.address;
import static java.lang.foreign.ValueLayout.JAVA_DOUBLE;

import dev.starq.Tensor;
import dev.starq.bench.Blas.Routine;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What an expert does with LAPACK: Gram matrices, and only the wanted eigenvectors. Slices must not be tall. */
final class ExpertSides {

    private ExpertSides() {}

    /** Returns the peer that finds the leading k triplets of every slice. */
    static Side slices(Tensor a, int k, Eigensolver solver, Crew crew) {
        int n1 = a.rows(), n2 = a.columns(), count = a.slices();
        Tensor u = Data.zeros(n1, k, count), v = Data.zeros(n2, k, count), values = Data.zeros(k, 1, count);
        List<SliceSolver> solvers = Stream.generate(() -> new SliceSolver(n1, n2, k, solver))
                .limit(crew.threads())
                .toList();
        return new Side(
                () -> crew.forEach(count, (thread, slice) -> solvers.get(thread).solve(a, slice, u, values, v)),
                () -> IntStream.range(0, k * count)
                        .mapToDouble(i -> values.get(k - 1 - i % k, 0, i / k))
                        .toArray());
    }

    /** Returns the peer that does the whole job. Each thread takes a share of the tubes for U3 and for the transform, and then whole slices. */
    static Side job(Tensor a, int p, int k, Eigensolver solver, Crew crew) {
        int tubes = a.rows() * a.columns(), n3 = a.slices(), shares = crew.threads();
        Tensor hat = Data.zeros(a.rows(), a.columns(), p);
        MemorySegment gram = doubles((long) n3 * n3);
        Eigensolver.Prepared fit = solver.prepare(gram, n3, p);
        List<Routine> grams = new ArrayList<>(), sums = new ArrayList<>(), transforms = new ArrayList<>();
        for (int share = 0; share < shares; share++) {
            int first = tubes * share / shares, rows = tubes * (share + 1) / shares - first;
            MemorySegment in = a.segment().asSlice((long) Double.BYTES * first);
            MemorySegment out = hat.segment().asSlice((long) Double.BYTES * first);
            MemorySegment part = share == 0 ? gram : doubles((long) n3 * n3);
            grams.add(new Routine("dsyrk", 'L', 'T', n3, rows, 1.0, in, tubes, 0.0, part, n3));
            if (share > 0) {
                sums.add(new Routine("daxpy", n3 * n3, 1.0, part, 1, gram, 1));
            }
            transforms.add(
                    new Routine("dgemm", 'N', 'N', rows, p, n3, 1.0, in, tubes, fit.vectors(), n3, 0.0, out, tubes));
        }
        Side slices = slices(hat, k, solver, crew);
        Runnable job = () -> {
            crew.forEach(shares, (_, share) -> grams.get(share).call());
            sums.forEach(Routine::call);
            fit.solve().run();
            crew.forEach(shares, (_, share) -> transforms.get(share).call());
            slices.work().run();
        };
        return new Side(job, () -> {
            // The eigenvalues ascend, so the slices come in reverse.
            double[] values = slices.answer().get();
            return IntStream.range(0, k * p)
                    .mapToDouble(i -> values[(p - 1 - i / k) * k + i % k])
                    .toArray();
        });
    }

    /** U from the Gram matrix of the rows, and V = A' U / s. */
    private static final class SliceSolver {
        private final Routine syrk;
        private final Eigensolver.Prepared eigen;
        private final Routine divide;

        SliceSolver(int n1, int n2, int k, Eigensolver solver) {
            MemorySegment gram = doubles((long) n1 * n1);
            syrk = new Routine("dsyrk", 'L', 'N', n1, n2, 1.0, gram, n1, 0.0, gram, n1);
            eigen = solver.prepare(gram, n1, k);
            divide = new Routine("drscl", n2, 1.0, gram, 1);
        }

        void solve(Tensor a, int slice, Tensor u, Tensor values, Tensor v) {
            int n1 = a.rows(), n2 = a.columns(), k = values.rows();
            long bytes = (long) Double.BYTES * n1 * k;
            syrk.at(5, address(a, slice)).call();
            eigen.solve().run();
            MemorySegment.copy(eigen.vectors(), 0, u.segment(), slice * bytes, bytes);
            Blas.dgemm(TRANSPOSED, PLAIN, n2, k, n1, address(a, slice), address(u, slice), address(v, slice));
            for (int j = 0; j < k; j++) {
                values.set(j, 0, slice, Math.sqrt(eigen.values().getAtIndex(JAVA_DOUBLE, j)));
                divide.at(1, address(values, slice) + (long) Double.BYTES * j)
                        .at(2, address(v, slice) + (long) Double.BYTES * j * n2)
                        .call();
            }
        }
    }
}
