package dev.starq.bench;

import static dev.starq.ElementType.FLOAT64;
import static dev.starq.bench.Blas.INFO;
import static dev.starq.bench.Blas.PLAIN;
import static dev.starq.bench.Blas.TRANSPOSED;
import static dev.starq.bench.Blas.doubles;
import static dev.starq.bench.Data.address;
import static java.lang.foreign.ValueLayout.JAVA_DOUBLE;

import dev.starq.Execution;
import dev.starq.Mode;
import dev.starq.Operand;
import dev.starq.StarAlgebra;
import dev.starq.Tensor;
import dev.starq.TensorOps;
import dev.starq.Transform;
import dev.starq.bench.Blas.Routine;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.function.Supplier;

/** The rows of loops into the caller's tensors: kept factors, values alone, and Hermitian slices. */
final class EmbeddingRows {

    private static final Execution ALONE = Execution.onThreads(1);
    private static final TensorOps OPS = TensorOps.of(Data::allocate, ALONE);

    private EmbeddingRows() {}

    static List<Row> rows() {
        List<Row> rows = new ArrayList<>();
        for (int[] size : new int[][] {{8, 4000}, {64, 64}, {256, 8}}) {
            int n = size[0], count = size[1];
            String work = n + "x" + n + "x" + count;
            rows.add(row("loop-solve-" + n, work + ", kept LU, 1 right side", "dgetrs", () -> keptSolve(n, count)));
            rows.add(row("loop-values-" + n, work, "dgesdd, values only", () -> values(n, count)));
            rows.add(row("loop-cholesky-" + n, work, "dpotrf", () -> cholesky(n, count)));
            rows.add(row("loop-eigen-" + n, work, "dsyevd", () -> eigen(n, count)));
        }
        rows.add(row("loop-status-8", "8x8x4000, a status for each", "dgesv", () -> {
            Tensor a = Data.gaussian(FLOAT64, 8, 8, 4000, 1),
                    b = Data.gaussian(FLOAT64, 8, 1, 4000, 2),
                    x = OPS.scale(b, 0);
            return List.of(new Side(() -> OPS.facewiseSolveInto(a, b, x), x::toDoubleArray), SolverSides.gesv(a, b));
        }));
        rows.add(row("loop-root-64", "64x64x64, square root", "dsyevd and dgemm", () -> root(64, 64)));
        rows.add(row("loop-t-product", "32x32x128 by 32x1x128, into a tensor", "FFTW and OpenBLAS", () -> {
            Tensor a = Data.gaussian(FLOAT64, 32, 32, 128, 1),
                    b = Data.gaussian(FLOAT64, 32, 1, 128, 2),
                    out = OPS.scale(b, 0);
            StarAlgebra star = StarAlgebra.of(Transform.tProduct(128), Data::allocate, ALONE);
            return List.of(
                    new Side(() -> star.multiplyInto(a, b, out), out::toDoubleArray), FourierSides.tProductFftw(a, b));
        }));
        rows.add(row("loop-sum", "145x145x220, along mode 3", "dgemm", () -> {
            Tensor a = Data.gaussian(FLOAT64, 145, 145, 220, 1), out = Data.zeros(145, 145, 1);
            TensorOps reusing = TensorOps.of((_, _) -> out.segment(), ALONE);
            return List.of(
                    new Side(() -> reusing.sum(a, Mode.THREE), out::toDoubleArray),
                    ModeSides.gemm(a, Mode.THREE, Data.zeros(1, 220, 1).setAll((_, _, _) -> 1)));
        }));
        return rows;
    }

    static Row row(String id, String work, String peer, Supplier<List<Side>> sides) {
        return new Row(id, work, List.of(peer), 0, sides);
    }

    private static List<Side> keptSolve(int n, int count) {
        Tensor a = Data.gaussian(FLOAT64, n, n, count, 1), b = Data.gaussian(FLOAT64, n, 1, count, 2);
        Tensor ours = OPS.scale(b, 0), theirs = OPS.scale(b, 0), lu = OPS.scale(a, 1), pivots = OPS.scale(b, 0);
        Operand operand = StarAlgebra.of(Transform.identity(count, count), Data::allocate, ALONE)
                .prepare(a);
        MemorySegment any = lu.segment();
        Routine factor = new Routine("dgetrf", n, n, any, n, any, INFO),
                solve = new Routine("dgetrs", 'N', n, 1, any, n, any, any, n, INFO);
        forEach(a, k -> factor.at(2, address(lu, k)).at(4, address(pivots, k)).call())
                .run();
        Runnable all = forEach(
                a,
                k -> solve.at(3, address(lu, k))
                        .at(5, address(pivots, k))
                        .at(6, address(theirs, k))
                        .call());
        return List.of(
                new Side(() -> operand.solveInto(b, ours), ours::toDoubleArray),
                new Side(all, theirs::toDoubleArray).after(copy(b, theirs)));
    }

    private static List<Side> values(int n, int count) {
        Tensor a = Data.gaussian(FLOAT64, n, n, count, 1),
                work = OPS.scale(a, 0),
                ours = Data.zeros(n, 1, count),
                theirs = OPS.scale(ours, 0);
        MemorySegment any = doubles(1);
        Routine svd = new Routine(
                "dgesdd", 'N', n, n, any, n, any, any, 1, any, 1, doubles(200L * n), 200 * n, doubles(8L * n), INFO);
        return List.of(
                new Side(() -> OPS.facewiseSingularValuesInto(a, ours), ours::toDoubleArray),
                new Side(
                                forEach(
                                        a,
                                        k -> svd.at(3, address(work, k))
                                                .at(5, address(theirs, k))
                                                .call()),
                                theirs::toDoubleArray)
                        .after(copy(a, work)));
    }

    private static List<Side> cholesky(int n, int count) {
        Tensor a = definite(n, count), ours = OPS.scale(a, 0), theirs = OPS.scale(a, 0);
        Routine factor = new Routine("dpotrf", 'L', n, a.segment(), n, INFO);
        Supplier<double[]> lower = () ->
                theirs.setAll((i, j, k) -> i < j ? 0 : theirs.get(i, j, k)).toDoubleArray();
        return List.of(
                new Side(() -> OPS.facewiseCholeskyInto(a, ours), ours::toDoubleArray),
                new Side(forEach(a, k -> factor.at(2, address(theirs, k)).call()), lower).after(copy(a, theirs)));
    }

    private static List<Side> eigen(int n, int count) {
        Tensor x = Data.gaussian(FLOAT64, n, n, count, 1), a = OPS.add(x, x.transposeSlices());
        Tensor vectors = OPS.scale(a, 0), ours = Data.zeros(n, 1, count), theirs = OPS.scale(ours, 0);
        return List.of(
                new Side(() -> OPS.facewiseEigenInto(a, ours, vectors), ours::toDoubleArray),
                new Side(
                        syevd(a, vectors, theirs),
                        () -> Data.zeros(n, 1, count)
                                .setAll((i, _, k) -> theirs.get(n - 1 - i, 0, k))
                                .toDoubleArray()));
    }

    private static List<Side> root(int n, int count) {
        Tensor a = definite(n, count),
                ours = OPS.scale(a, 0),
                theirs = OPS.scale(a, 0),
                vectors = OPS.scale(a, 0),
                values = Data.zeros(n, 1, count);
        MemorySegment factor = doubles(1);
        Routine scale = new Routine("dscal", n, factor, factor, 1);
        Runnable products = forEach(a, k -> {
            for (int j = 0; j < n; j++) {
                factor.set(JAVA_DOUBLE, 0, Math.sqrt(Math.sqrt(values.get(j, 0, k))));
                scale.at(2, address(vectors, k) + 8L * n * j).call();
            }
            Blas.dgemm(PLAIN, TRANSPOSED, n, n, n, address(vectors, k), address(vectors, k), address(theirs, k));
        });
        return List.of(
                new Side(() -> OPS.facewiseFunctionInto(a, Math::sqrt, ours), ours::toDoubleArray),
                new Side(products, theirs::toDoubleArray).after(syevd(a, vectors, values)));
    }

    private static Runnable syevd(Tensor a, Tensor vectors, Tensor values) {
        int n = a.rows(), room = 200 * n + 2 * n * n;
        Routine eigen = new Routine(
                "dsyevd", 'V', 'L', n, a.segment(), n, a.segment(), doubles(room), room, doubles(8L * n), 8 * n, INFO);
        Runnable copy = copy(a, vectors),
                all =
                        forEach(
                                a,
                                k -> eigen.at(3, address(vectors, k))
                                        .at(5, address(values, k))
                                        .call());
        return () -> {
            copy.run();
            all.run();
        };
    }

    private static Tensor definite(int n, int count) {
        Tensor x = Data.gaussian(FLOAT64, n, 2 * n, count, 1);
        return OPS.facewiseProduct(x, x.transposeSlices());
    }

    static Runnable copy(Tensor from, Tensor to) {
        return () -> to.segment().copyFrom(from.segment());
    }

    static Runnable forEach(Tensor a, IntConsumer slice) {
        return () -> {
            for (int k = 0; k < a.slices(); k++) {
                slice.accept(k);
            }
        };
    }
}
