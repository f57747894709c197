package dev.starq.bench;

import static dev.starq.bench.Blas.INFO;
import static dev.starq.bench.Blas.PLAIN;
import static dev.starq.bench.Blas.TRANSPOSED;
import static dev.starq.bench.Blas.doubles;
import static dev.starq.bench.Data.address;
import static dev.starq.bench.EmbeddingRows.forEach;
import static dev.starq.bench.EmbeddingRows.row;

import dev.starq.Execution;
import dev.starq.Mode;
import dev.starq.StarAlgebra;
import dev.starq.StreamingSvd;
import dev.starq.Tensor;
import dev.starq.TensorOps;
import dev.starq.TensorSvd;
import dev.starq.Transform;
import dev.starq.Truncation;
import dev.starq.bench.Blas.Routine;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** The rows that use an SVD of jasper once it is fitted. The peers get its factors packed, with the values in the left ones. */
final class QueryRows {

    private static final int P = 20, RANK = 10;
    private static final TensorOps OPS = TensorOps.of(Data::allocate, Execution.onThreads(1));

    private final Tensor a = Data.jasper(), q, u, scaled, v;
    private final TensorSvd svd;
    private final int n1 = a.rows(), n2 = a.columns(), n3 = a.slices();

    private QueryRows() {
        Execution alone = Execution.onThreads(1);
        svd = StarAlgebra.of(Transform.fitted(a, P, alone), Data::allocate, alone)
                .svd(a, Truncation.rank(RANK));
        q = svd.transform().matrix(Data::allocate);
        u = Data.zeros(n1, RANK, P).setAll((i, j, k) -> svd.leftVectors(k).get(i, j, 0));
        scaled = Data.zeros(n1, RANK, P).setAll((i, j, k) -> u.get(i, j, k) * svd.singularValues(k)[j]);
        v = Data.zeros(n2, RANK, P).setAll((i, j, k) -> svd.rightVectors(k).get(i, j, 0));
    }

    static List<Row> rows() {
        String work = "jasper, p " + P + ", k " + RANK + ": ";
        return List.of(
                new Row(
                        "query-tube",
                        work + "one spectrum",
                        List.of("a plain loop"),
                        0.25,
                        () -> new QueryRows().tube()),
                row(
                        "query-window",
                        work + "16x16 pixels",
                        "dgemm",
                        () -> new QueryRows().block(16, IntStream.range(0, 198).toArray())),
                row(
                        "query-bands",
                        work + "three bands",
                        "dgemm",
                        () -> new QueryRows().block(100, new int[] {30, 20, 10})),
                row("query-project", work + "one lateral slice", "dgemm", () -> new QueryRows().projection()),
                row("query-update", work + "one lateral slice", "dgemm and dgesdd", () -> new QueryRows().update()));
    }

    private List<Side> tube() {
        double[] ours = new double[n3], theirs = new double[n3];
        double[] left = scaled.permute(Mode.TWO, Mode.THREE, Mode.ONE).toDoubleArray(),
                right = v.permute(Mode.TWO, Mode.THREE, Mode.ONE).toDoubleArray();
        double[][] columns = IntStream.range(0, P)
                .mapToObj(k -> q.range(Mode.TWO, k, k + 1).toDoubleArray())
                .toArray(double[][]::new);
        Runnable plain = () -> {
            Arrays.fill(theirs, 0);
            for (int k = 0; k < P; k++) {
                double entry = 0;
                for (int t = k * RANK; t < (k + 1) * RANK; t++) {
                    entry += left[7 * P * RANK + t] * right[9 * P * RANK + t];
                }
                double[] column = columns[k];
                for (int t = 0; t < theirs.length; t++) {
                    theirs[t] += entry * column[t];
                }
            }
        };
        return List.of(new Side(() -> svd.tubeInto(7, 9, ours), () -> ours), new Side(plain, () -> theirs));
    }

    private List<Side> block(int side, int[] slices) {
        Tensor ours = Data.zeros(side, side, slices.length),
                theirs = OPS.scale(ours, 0),
                hat = Data.zeros(side, side, P);
        Tensor left = OPS.scale(scaled.range(Mode.ONE, 0, side), 1), right = OPS.scale(v.range(Mode.ONE, 0, side), 1);
        Tensor rows = Data.zeros(slices.length, P, 1).setAll((i, k, _) -> q.get(slices[i], k, 0));
        Runnable faces = forEach(
                hat,
                k -> Blas.dgemm(
                        PLAIN, TRANSPOSED, side, side, RANK, address(left, k), address(right, k), address(hat, k)));
        Runnable back = () -> Blas.dgemm(
                PLAIN,
                TRANSPOSED,
                side * side,
                slices.length,
                P,
                address(hat, 0),
                address(rows, 0),
                address(theirs, 0));
        Runnable query = slices.length == n3
                ? () -> svd.reconstructInto(0, 0, 0, ours)
                : () -> svd.reconstructInto(0, 0, slices, ours);
        return List.of(new Side(query, ours::toDoubleArray), new Side(back, theirs::toDoubleArray).after(faces));
    }

    private List<Side> projection() {
        Tensor b = OPS.scale(a.range(Mode.TWO, 5, 6), 1), ours = OPS.scale(b, 0), theirs = OPS.scale(b, 0);
        Tensor hat = Data.zeros(n1, 1, P), small = Data.zeros(RANK, 1, P), coefficients = Data.zeros(RANK, 1, n3);
        Routine subtract = new Routine(
                "dgemm", 'N', 'T', n1, n3, P, -1.0, hat.segment(), n1, q.segment(), n3, 1.0, theirs.segment(), n1);
        Runnable peer = () -> {
            Blas.dgemm(PLAIN, PLAIN, n1, P, n3, address(b, 0), address(q, 0), address(hat, 0));
            for (int k = 0; k < P; k++) {
                Blas.dgemm(TRANSPOSED, PLAIN, RANK, 1, n1, address(u, k), address(hat, k), address(small, k));
                Blas.dgemm(PLAIN, PLAIN, n1, 1, RANK, address(u, k), address(small, k), address(hat, k));
            }
            Blas.dgemm(PLAIN, TRANSPOSED, RANK, n3, P, address(small, 0), address(q, 0), address(coefficients, 0));
            theirs.segment().copyFrom(b.segment());
            subtract.call();
        };
        return List.of(
                new Side(() -> svd.projectInto(b, coefficients, ours), ours::toDoubleArray),
                new Side(peer, theirs::toDoubleArray));
    }

    /** The peer does one update from the same start every time, and starq a stream of them, so their answers differ. */
    private List<Side> update() {
        Tensor[] frames = IntStream.range(0, n2)
                .mapToObj(j -> OPS.scale(a.range(Mode.TWO, j, j + 1), 1))
                .toArray(Tensor[]::new);
        StreamingSvd stream = svd.stream(RANK, false);
        int[] next = {0};
        int n = RANK + 1, room = 200 * n1;
        Tensor hat = Data.zeros(n1, 1, P), both = Data.zeros(n1, n, 1);
        MemorySegment matrix = both.segment();
        Routine decompose = new Routine(
                "dgesdd",
                'O',
                n1,
                n,
                matrix,
                n1,
                doubles(n),
                matrix,
                1,
                doubles(n * (long) n),
                n,
                doubles(room),
                room,
                doubles(8L * n),
                INFO);
        Runnable forward = () ->
                Blas.dgemm(PLAIN, PLAIN, n1, P, n3, address(frames[next[0]++ % n2], 0), address(q, 0), address(hat, 0));
        Runnable slices = forEach(hat, k -> {
            MemorySegment.copy(scaled.segment(), 8L * n1 * RANK * k, matrix, 0, 8L * n1 * RANK);
            MemorySegment.copy(hat.segment(), 8L * n1 * k, matrix, 8L * n1 * RANK, 8L * n1);
            decompose.call();
        });
        return List.of(
                new Side(() -> stream.update(frames[next[0]++ % n2], 0.99), () -> new double[0]),
                new Side(slices, () -> new double[0]).after(forward));
    }
}
