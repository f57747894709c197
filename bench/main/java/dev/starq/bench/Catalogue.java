package dev.starq.bench;

import static dev.starq.ElementType.COMPLEX128;
import static dev.starq.ElementType.FLOAT32;
import static dev.starq.ElementType.FLOAT64;

import dev.starq.ElementType;
import dev.starq.Execution;
import dev.starq.StarAlgebra;
import dev.starq.Tensor;
import dev.starq.Transform;
import dev.starq.Truncation;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SegmentAllocator;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Every row of the table, in order. Nothing is allocated until a row's sides are asked for. */
final class Catalogue {

    private final List<Row> rows = new ArrayList<>();

    private Catalogue() {}

    static List<Row> rows() {
        Catalogue catalogue = new Catalogue();
        catalogue.products();
        catalogue.decompositions();
        catalogue.jobs();
        catalogue.secondThread();
        catalogue.elementTypes();
        catalogue.rows.addAll(HardRows.rows());
        catalogue.rows.addAll(ShapeRows.rows());
        catalogue.rows.addAll(EmbeddingRows.rows());
        catalogue.rows.addAll(QueryRows.rows());
        catalogue.others();
        catalogue.scaling();
        return catalogue.rows;
    }

    static Row row(String id) {
        return rows().stream()
                .filter(row -> row.id().equals(id))
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException("no row " + id));
    }

    private void products() {
        mode3("mode3-p2", 2, 0.95);
        mode3("mode3-p10", 10, 0.95);
        mode3("mode3-p50", 50, 0.95);
        mode3("mode3-p220", 220, 0.95);
        for (int n : new int[] {4, 8}) {
            add("face-" + n, slices(20_000, n, n), "dgemm, EJML", n == 4 ? 2 : 1.1, () -> {
                Tensor a = gaussian(n, 20_000, 1), b = gaussian(n, 20_000, 2);
                return List.of(
                        ProductSides.facewise(a, b), ProductSides.facewiseBlas(a, b), ProductSides.facewiseEjml(a, b));
            });
        }

        facewise("face-145", FLOAT64, 145, 50, "dgemm", 0.95, ProductSides::facewiseBlas);
        facewise("face-512", FLOAT64, 512, 4, "dgemm", 0.95, ProductSides::facewiseBlas);
        facewise("face-1100", FLOAT64, 1100, 1, "dgemm", 0.95, ProductSides::facewiseBlas);
    }

    private void decompositions() {
        smallSvd(4, 20_000, 8);
        smallSvd(8, 8000, 4);
        smallSvd(16, 2000, 1.5);
        smallSvd(32, 500, 0);
        svd("svd-145", FLOAT64, 145, 145, 145, "dgesdd", 0.8, a -> SvdSides.gesdd(a, 145));
        svd("svd-288x512", FLOAT64, 288, 512, 288, "dgesdd", 1.2, a -> SvdSides.gesdd(a, 288));
        add("svd-145-k5", slices(8, 145, 145) + ", top 5", Eigensolver.recipes(), 1.5, () -> {
            Tensor a = gaussian(145, 8, 1);
            return againstRecipes(SvdSides.ours(a, 5), solver -> ExpertSides.slices(a, 5, solver, new Crew(1)));
        });
        svd("svd-145-dgejsv", FLOAT64, 145, 145, 145, "dgejsv", 1, SvdSides::gejsv);
    }

    private void jobs() {
        job("job-p10-k5", "traffic", 10, 5, 1, 6);
        job("job-p50-k20", "traffic", 50, 20, 1, 3.5);
        job("expert-p10-k5", "traffic", 10, 5, 1, 1.5);
        job("expert-p50-k20", "traffic", 50, 20, 1, 1.5);
        add("threads-2", "288x512x121, p 50, k 20, 2 threads", "starq on 1 thread", 1.7, () -> {
            Tensor a = Data.scene(288, 512, 121);
            return List.of(JobSides.ours(a, 50, Truncation.rank(20), 2), JobSides.ours(a, 50, Truncation.rank(20), 1));
        });
    }

    /** Adds the rows with fewer slices than threads, and with a job of a few milliseconds. */
    private void secondThread() {
        twoThreads("threads-2-product", "1000x1000", 1.5, (a, star) -> star.multiply(a, a));
        twoThreads("threads-2-svd", "1000x1000", 0, (a, star) -> star.svd(a, Truncation.thin()));
        twoThreads("threads-2-qr", "1000x1000", 0, (a, star) -> star.qr(a));
        add(
                "threads-2-small",
                "traffic, p 10, k 5, 2 threads",
                "starq on 1 thread",
                0,
                () -> Stream.of(2, 1)
                        .map(threads -> JobSides.ours(Data.traffic(), 10, Truncation.rank(5), threads))
                        .toList());
    }

    private void twoThreads(String id, String size, double floor, BiConsumer<Tensor, StarAlgebra> work) {
        add(id, size + ", 2 threads", "starq on 1 thread", floor, () -> {
            Tensor a = gaussian(1000, 1, 1);
            MemorySegment results = Blas.doubles(3 * a.elementCount());
            return Stream.of(2, 1)
                    .map(threads -> JobSides.prepared(a, threads))
                    .map(execution -> new Side(
                            () -> work.accept(
                                    a,
                                    StarAlgebra.of(
                                            Transform.identity(1, 1),
                                            SegmentAllocator.slicingAllocator(results),
                                            execution)),
                            () -> new double[0]))
                    .toList();
        });
    }

    private void elementTypes() {
        add(
                "f32-mode3-p50",
                "145x145x220, p 50",
                "starq in float64",
                1.6,
                () -> List.of(
                        ProductSides.mode3(
                                Data.gaussian(FLOAT32, 145, 145, 220, 1), Data.gaussian(FLOAT32, 50, 220, 1, 2)),
                        ProductSides.mode3(gaussian(145, 220, 1), Data.gaussian(FLOAT64, 50, 220, 1, 2))));
        facewise(
                "f32-face-145",
                FLOAT32,
                145,
                50,
                "starq in float64",
                1.6,
                (_, _) -> ProductSides.facewise(gaussian(145, 50, 1), gaussian(145, 50, 2)));
        facewise("c128-face-145", COMPLEX128, 145, 50, "zgemm", 0.8, ProductSides::facewiseBlas);
        svd("c128-svd-145", COMPLEX128, 145, 145, 145, "zgesdd", 0.9, a -> SvdSides.gesdd(a, 145));
    }

    private void others() {
        add("star-product", "145x145x220, DCT, p 50", "dgemm", 0, () -> {
            Tensor a = gaussian(145, 220, 1), b = gaussian(145, 220, 2);
            return List.of(
                    ProductSides.star(a, b, Transform.dct(220, 50)),
                    ProductSides.starDgemm(a, b, Transform.dct(220, 50)));
        });
        add("star-3x3x4", "3x3x4, DCT", "dgemm", 0, () -> {
            Tensor a = gaussian(3, 4, 1), b = gaussian(3, 4, 2);
            return List.of(
                    ProductSides.star(a, b, Transform.dct(4, 4)), ProductSides.starDgemm(a, b, Transform.dct(4, 4)));
        });
        add("svd2-p50", "traffic, p 50, energy 0.999", "paper's recipe", 0, () -> {
            Tensor a = Data.traffic();
            return List.of(JobSides.ours(a, 50, Truncation.energy(0.999), 1), JobSides.paperGlobal(a, 50, 0.999));
        });
        for (String recipe : List.of("job", "expert")) {
            double floor = recipe.equals("expert") ? 1.5 : 0;
            job("jasper-" + recipe + "-p10-k5", "jasper", 10, 5, 1, floor);
            job("jasper-" + recipe + "-p50-k20", "jasper", 50, 20, 1, floor);
            job("both2-" + recipe + "-p10-k5", "traffic", 10, 5, 2, 0);
            job("both2-" + recipe + "-p50-k20", "traffic", 50, 20, 2, 0);
        }
        add("fresh-threads-2", "the same as threads-2, with no workspace", "starq on 1 thread", 1.6, () -> {
            Tensor a = Data.scene(288, 512, 121);
            return Stream.of(2, 1)
                    .map(threads -> JobSides.ours(
                            a,
                            execution -> Transform.fitted(a, 50, execution),
                            Truncation.rank(20),
                            Execution.onThreads(threads)))
                    .toList();
        });
        facewise("jni-face-4", FLOAT64, 4, 20_000, "dgemm through JNI", 0, ProductSides::facewiseJni);
        facewise("jni-face-8", FLOAT64, 8, 20_000, "dgemm through JNI", 0, ProductSides::facewiseJni);
        facewise("ejml-face-145", FLOAT64, 145, 50, "EJML", 0, ProductSides::facewiseEjml);
        facewise("ojalgo-face-145", FLOAT64, 145, 50, "ojAlgo", 0, ProductSides::facewiseOjAlgo);
        svd("ejml-svd-145", FLOAT64, 145, 145, 145, "EJML", 0, SvdSides::ejml);
        svd("ojalgo-svd-145", FLOAT64, 145, 145, 145, "ojAlgo", 0, SvdSides::ojAlgo);
        facewise("scalar-face-145", FLOAT64, 145, 50, "dgemm", 0, ProductSides::facewiseBlas);
        job("scalar-job-p50-k20", "traffic", 50, 20, 1, 0);
        facewise(
                "peak-face-145",
                FLOAT64,
                145,
                50,
                "FMA peak",
                0,
                (_, _) -> ProductSides.peak(2 * 50 * Math.pow(145, 3)));
        facewise(
                "peak-face-512", FLOAT64, 512, 4, "FMA peak", 0, (_, _) -> ProductSides.peak(2 * 4 * Math.pow(512, 3)));
    }

    private void scaling() {
        tenTimes("rows-10x", "fitted", 2880, 121, (a, _) -> JobSides.ours(a, 10, Truncation.rank(5), 1));
        tenTimes(
                "slices-10x",
                "DCT",
                288,
                1210,
                (a, n3) -> JobSides.ours(a, _ -> Transform.dct(n3, 10), Truncation.rank(5), JobSides.prepared(a, 1)));
        tenTimes("slices-10x-fitted", "fitted", 288, 1210, (a, _) -> JobSides.ours(a, 10, Truncation.rank(5), 1));
    }

    private void tenTimes(String id, String transform, int n1, int n3, BiFunction<Tensor, Integer, Side> job) {
        add(
                id,
                "288x256x121, " + transform + ", p 10, k 5",
                "starq on " + n1 + "x256x" + n3,
                0,
                () -> List.of(
                        job.apply(Data.scene(288, 256, 121), 121).unchecked(),
                        job.apply(Data.scene(n1, 256, n3), n3).unchecked()));
    }

    private void mode3(String id, int p, double floor) {
        add(id, "145x145x220, p " + p, "dgemm", floor, () -> {
            Tensor a = gaussian(145, 220, 1), m = Data.gaussian(FLOAT64, p, 220, 1, 2);
            return List.of(ProductSides.mode3(a, m), ProductSides.mode3Dgemm(a, m));
        });
    }

    private void facewise(
            String id,
            ElementType type,
            int n,
            int count,
            String name,
            double floor,
            BiFunction<Tensor, Tensor, Side> peer) {
        add(id, slices(count, n, n), name, floor, () -> {
            Tensor a = Data.gaussian(type, n, n, count, 1), b = Data.gaussian(type, n, n, count, 2);
            return List.of(ProductSides.facewise(a, b), peer.apply(a, b));
        });
    }

    private void smallSvd(int n, int count, double floor) {
        add("svd-" + n, slices(count, n, n), "dgesdd, EJML", floor, () -> {
            Tensor a = gaussian(n, count, 1);
            return List.of(SvdSides.ours(a, n), SvdSides.gesdd(a, n), SvdSides.ejml(a));
        });
    }

    private void svd(
            String id,
            ElementType type,
            int n1,
            int n2,
            int k,
            String name,
            double floor,
            Function<Tensor, Side> peer) {
        add(id, slices(8, n1, n2) + (k < n1 ? ", top " + k : ""), name, floor, () -> {
            Tensor a = Data.gaussian(type, n1, n2, 8, 1);
            return List.of(SvdSides.ours(a, k), peer.apply(a));
        });
    }

    private void job(String id, String data, int p, int k, int threads, double floor) {
        boolean expert = id.contains("expert");
        String work = data + ", p " + p + ", k " + k + (threads > 1 ? ", " + threads + " threads" : "");
        add(id, work, expert ? Eigensolver.recipes() : "paper's recipe", floor, () -> {
            Tensor a = data.equals("traffic") ? Data.traffic() : Data.jasper();
            Side ours = JobSides.ours(a, p, Truncation.rank(k), threads);
            return expert
                    ? againstRecipes(ours, solver -> ExpertSides.job(a, p, k, solver, new Crew(threads)))
                    : List.of(ours, JobSides.paper(a, p, k, threads));
        });
    }

    private static List<Side> againstRecipes(Side ours, Function<Eigensolver, Side> recipe) {
        return Stream.concat(Stream.of(ours), Stream.of(Eigensolver.values()).map(recipe))
                .toList();
    }

    private void add(String id, String work, String peers, double floor, Supplier<List<Side>> sides) {
        rows.add(new Row(id, work, List.of(peers.split(", ", -1)), floor, sides));
    }

    private static String slices(int count, int n1, int n2) {
        return n1 + "x" + n2 + "x" + count;
    }

    private static Tensor gaussian(int n, int count, long seed) {
        return Data.gaussian(FLOAT64, n, n, count, seed);
    }
}
