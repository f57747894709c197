package dev.starq.bench;

import static dev.starq.ElementType.COMPLEX128;
import static dev.starq.ElementType.FLOAT64;

import dev.starq.StarAlgebra;
import dev.starq.Tensor;
import dev.starq.Transform;
import dev.starq.Truncation;
import java.lang.foreign.Arena;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/** The rows on data that is not Gaussian, and those of QR and the solvers. */
final class HardRows {

    private final List<Row> rows = new ArrayList<>();

    private HardRows() {}

    static List<Row> rows() {
        HardRows hard = new HardRows();
        hard.decompositions();
        hard.solvers();
        hard.thresholds();
        hard.recoveries();
        hard.jobs();
        return hard.rows;
    }

    private void decompositions() {
        for (int n : new int[] {300, 1000}) {
            List.of(Family.ZERO_BORDER, Family.DEAD_COLUMN, Family.CENTRED).forEach(family -> svd(family, n, n, 0.8));
            List.of(Family.SMOOTH, Family.RANK_10, Family.MEAN_1E4).forEach(family -> svd(family, n, n, 0.6));
            svd(Family.GRADED, n, n, 1);
        }
        svd(Family.SMOOTH, 300, 30, 1);
        svd(Family.MEAN_1E3, 300, 20, 1);
        svd(Family.HARMONIC, 1000, 10, 8);
        for (int n : new int[] {4, 8}) {
            add("c128-svd-" + n, n + "x" + n + "x4000", "zgesdd", 2.5, () -> {
                Tensor a = Data.gaussian(COMPLEX128, n, n, 4000, 1);
                return List.of(SvdSides.ours(a, n), SvdSides.gesdd(a, n));
            });
        }
        add("svd-full-1500x10", "1500x10, square U", "dgesdd", 0.5, () -> {
            Tensor a = Data.gaussian(FLOAT64, 1500, 10, 1, 1);
            return List.of(SvdSides.ours(a, 10, true), SvdSides.gesdd(a, 10, true));
        });
    }

    private void svd(Family family, int n, int k, double floor) {
        boolean graded = family == Family.GRADED;
        String id = "svd-" + n + "-" + family.label() + (k < n ? "-k" + k : "");
        add(id, n + "x" + n + (k < n ? ", top " + k : ""), graded ? "dgejsv" : "dgesdd", floor, () -> {
            Tensor a = family.make(n, 1);
            return List.of(SvdSides.ours(a, k), graded ? SvdSides.gejsv(a) : SvdSides.gesdd(a, k));
        });
    }

    private void solvers() {
        for (int[] size : new int[][] {{8, 8000}, {256, 4}}) {
            int n = size[0], count = size[1];
            add("qr-" + n, n + "x" + n + "x" + count, "dgeqrf and dorgqr", n == 8 ? 1.5 : 0.8, () -> {
                Tensor a = Data.gaussian(FLOAT64, n, n, count, 1);
                return List.of(SolverSides.qr(a), SolverSides.geqrf(a));
            });
        }
        for (int[] size : new int[][] {{4, 20_000}, {32, 500}, {256, 4}}) {
            int n = size[0], count = size[1];
            String work = n + "x" + n + "x" + count;
            add("inverse-" + n, work, "dgetrf and dgetri, dgesv", n == 4 ? 1.5 : 0.8, () -> {
                Tensor a = Data.gaussian(FLOAT64, n, n, count, 1), identity = Data.zeros(n, n, 1);
                identity.setAll((i, j, _) -> i == j ? 1 : 0);
                return List.of(SolverSides.inverse(a), SolverSides.getri(a), SolverSides.gesv(a, identity));
            });
            add("solve-" + n, work + ", 4 right sides", "dgesv", n == 4 ? 1.5 : 0.8, () -> {
                Tensor a = Data.gaussian(FLOAT64, n, n, count, 1), b = Data.gaussian(FLOAT64, n, 4, count, 2);
                return List.of(SolverSides.solve(a, b), SolverSides.gesv(a, b));
            });
        }
        add("least-squares", "600x100x8, 4 right sides", "dgelsy", 0.8, () -> {
            Tensor a = Data.gaussian(FLOAT64, 600, 100, 8, 1), b = Data.gaussian(FLOAT64, 600, 4, 8, 2);
            return List.of(SolverSides.leastSquares(a, b), SolverSides.gelsy(a, b));
        });
    }

    /** Every slice has ten values near 10,000. The noise reaches 2,000, and the threshold lies between. */
    private void thresholds() {
        for (int noise : new int[] {10, 0}) {
            String work = "100x100x100, tubal rank 10" + (noise > 0 ? " and noise" : "");
            add(noise > 0 ? "threshold" : "threshold-low-rank", work, "zgesdd", 2, () -> {
                Tensor a = StarAlgebra.of(Transform.tProduct(100), Arena.global())
                        .multiply(Data.gaussian(FLOAT64, 100, 10, 100, 1), Data.gaussian(FLOAT64, 10, 100, 100, 2));
                Tensor e = Data.gaussian(FLOAT64, 100, 100, 100, 3);
                a.setAll((i, j, k) -> a.get(i, j, k) + noise * e.get(i, j, k));
                return List.of(SolverSides.threshold(a, 3000), SolverSides.thresholdGesdd(a, 3000));
            });
        }
    }

    private void recoveries() {
        add(
                "recovery-separate",
                "100x100x100, tubal rank 10, 10% corrupted",
                "FFTW and zgesdd",
                3,
                () -> RecoverySides.of(true));
        add(
                "recovery-complete",
                "100x100x100, tubal rank 10, 50% missing",
                "dgemm and dgesdd",
                3,
                () -> RecoverySides.of(false));
    }

    /** At these sizes dsytrd rules the time of every recipe, so the two that ask for few vectors stand for all. */
    private void jobs() {
        job("expert-800x800x50", "800x800x50, decaying, p 10, k 20", 20, 1.5, () -> {
            Tensor a = Family.HARMONIC.make(800, 50);
            a.setAll((i, j, k) -> a.get(i, j, k) / (k + 1));
            return a;
        });
        job("expert-64x64x3000", "64x64x3000, smooth and 1% noise, p 10, k 5", 5, 2, () -> {
            Tensor a = Data.gaussian(FLOAT64, 64, 64, 3000, 1);
            a.setAll((i, j, k) -> Family.smooth(i / 64.0, j / 64.0, k / 3000.0) + 0.01 * a.get(i, j, k));
            return a;
        });
    }

    private void job(String id, String work, int k, double floor, Supplier<Tensor> input) {
        add(id, work, "dsyrk and dsyevr, dsyrk and dstein", floor, () -> {
            Tensor a = input.get();
            return List.of(
                    JobSides.ours(a, 10, Truncation.rank(k), 1),
                    ExpertSides.job(a, 10, k, Eigensolver.DSYEVR, new Crew(1)),
                    ExpertSides.job(a, 10, k, Eigensolver.DSTEIN, new Crew(1)));
        });
    }

    private void add(String id, String work, String peers, double floor, Supplier<List<Side>> sides) {
        rows.add(new Row(id, work, List.of(peers.split(", ", -1)), floor, sides));
    }
}
