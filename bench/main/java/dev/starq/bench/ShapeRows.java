package dev.starq.bench;

import static dev.starq.ElementType.COMPLEX128;
import static dev.starq.ElementType.FLOAT64;
import static dev.starq.bench.ProductSides.OURS;

import dev.starq.ElementType;
import dev.starq.Execution;
import dev.starq.StarAlgebra;
import dev.starq.Tensor;
import dev.starq.TensorOps;
import dev.starq.Transform;
import dev.starq.kernels.jit.Platform;
import java.lang.foreign.SegmentAllocator;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Supplier;

/** The rows on products of awkward shapes and layouts, on Fourier transforms, and on single passes over memory. */
final class ShapeRows {

    /** Each product has about so many numbers in its largest operand, which is beyond L2. */
    private static final int NUMBERS = 500_000;

    private final List<Row> rows = new ArrayList<>();

    private ShapeRows() {}

    static List<Row> rows() {
        ShapeRows shapes = new ShapeRows();
        shapes.products(FLOAT64, "");
        shapes.products(COMPLEX128, "c128-");
        shapes.specialKernels();
        shapes.layouts();
        shapes.transforms();
        return shapes.rows;
    }

    private void products(ElementType type, String prefix) {

        product(prefix + "dot", type, 1, 1000, 1);
        product(prefix + "row-matrix", type, 1, 100, 100);
        product(prefix + "matrix-column", type, 100, 100, 1);
        product(prefix + "outer", type, 100, 1, 100);
        product(prefix + "face-1", type, 1, 1, 1);
    }

    private void product(String id, ElementType type, int m, int k, int n) {
        int count = NUMBERS / Math.max(m * n, k * Math.max(m, n)) / (type.isComplex() ? 2 : 1);
        boolean scalars = m * k * n == 1;
        String peer = (type.isComplex() ? "z" : "d") + (scalars ? "tbmv" : m > 1 && n > 1 ? "gemm" : "gemv");
        add(id, m + "x" + k + " by " + k + "x" + n + ", " + count + " slices", peer, 0, () -> {
            Tensor a = Data.gaussian(type, m, k, count, 1), b = Data.gaussian(type, k, n, count, 2);
            Tensor out = Data.zeros(type, m, n, count);
            return List.of(ShapeSides.facewise(a, b, Data.zeros(type, m, n, count)), ShapeSides.blas(a, b, out));
        });
    }

    /** A special kernel must be a fifth ahead of the general one, at both ends of its range. */
    private void specialKernels() {

        special("strip-tall", 21_025, 220, 2);
        // The number of registers is known only in the fork that runs a row.
        add("special-strip-small", "100x100 by 100x1, or 400x400 by 400x1 with 32 registers", "the tiles", 1.2, () -> {
            int n = Platform.MANY_REGISTERS ? 400 : 100;
            return race(n, n, 1, NUMBERS / (n * n));
        });
        special("across-dot-1", 1, 1, 1);
        special("across-dot-15", 1, 15, 1);
        special("dots-1000", 1, 1000, 1);
        special("dots-100", 1, 100, 100);
        for (int n : new int[] {2, 4}) {
            int count = NUMBERS / (n * n);
            add(
                    "special-across-row-major-" + n,
                    n + "x" + n + "x" + count,
                    "the tiles",
                    1.2,
                    () -> race(
                            rowMajor(n, count, 1),
                            rowMajor(n, count, 2),
                            rowMajor(n, count, 3),
                            rowMajor(n, count, 4)));
        }
        tiny(3, 4);
        tiny(6, 3);
    }

    private void special(String id, int m, int k, int n) {
        int count = Math.max(1, NUMBERS / (k * Math.max(m, n)));
        add(
                "special-" + id,
                m + "x" + k + " by " + k + "x" + n + ", " + count + " slices",
                "the tiles",
                1.2,
                () -> race(m, k, n, count));
    }

    private static List<Side> race(int m, int k, int n, int count) {
        return race(
                Data.gaussian(FLOAT64, m, k, count, 1),
                Data.gaussian(FLOAT64, k, n, count, 2),
                Data.zeros(m, n, count),
                Data.zeros(m, n, count));
    }

    private static List<Side> race(Tensor a, Tensor b, Tensor ours, Tensor theirs) {
        return List.of(ShapeSides.facewise(a, b, ours), ShapeSides.tiles(a, b, theirs));
    }

    /** Adds the rows that hold a whole star product in plain loops against its four steps on the general product. */
    private void tiny(int n, int n3) {
        add("special-tiny-" + n, n + "x" + n + "x" + n3 + ", DCT", "the tiles", 1.2, () -> {
            Tensor a = Data.gaussian(FLOAT64, n, n, n3, 1), b = Data.gaussian(FLOAT64, n, n, n3, 2);
            Tensor room = Data.zeros(n, n, 8 * n3);
            Transform dct = Transform.dct(n3, n3);
            Execution alone = JobSides.prepared(a, 1);
            Tensor[] result = new Tensor[1];
            Runnable steps = () -> {
                SegmentAllocator results = SegmentAllocator.slicingAllocator(room.segment());
                StarAlgebra star = StarAlgebra.of(dct, results, alone);
                result[0] = star.back(TensorOps.of(results, alone).facewiseProduct(star.forward(a), star.forward(b)));
            };
            return List.of(ProductSides.star(a, b, dct), new Side(steps, () -> result[0].toDoubleArray()));
        });
    }

    private void layouts() {
        for (int[] size : new int[][] {{16, 2000}, {100, 100}}) {
            int n = size[0], count = size[1];
            add("row-major-" + n, n + "x" + n + "x" + count, "domatcopy and dgemm", 0, () -> {
                Tensor a = rowMajor(n, count, 1), b = rowMajor(n, count, 2);
                return List.of(ShapeSides.facewise(a, b, Data.zeros(n, n, count)), ShapeSides.blasWithCopies(a, b));
            });
        }
        pass("add", 3, (a, out) -> {
            Tensor b = Data.gaussian(FLOAT64, 200, 200, 200, 2);
            return () -> OURS.combineInto(1, a, 1, b, out);
        });
        pass(
                "scale",
                2,
                (a, out) -> () -> TensorOps.of(SegmentAllocator.prefixAllocator(out.segment()), Execution.onThreads(1))
                        .scale(a, 3));
        pass("copy-row-major", 2, (_, out) -> {
            Tensor source = rowMajor(200, 200, 2);
            return () -> out.copyFrom(source);
        });
    }

    private void pass(String id, int tensors, BiFunction<Tensor, Tensor, Runnable> work) {
        add(id, "200x200x200", "a copy of the same traffic", 0, () -> {
            Tensor a = Data.gaussian(FLOAT64, 200, 200, 200, 1);
            return List.of(
                    new Side(work.apply(a, Data.zeros(200, 200, 200)), () -> new double[0]),
                    ShapeSides.copy(a, tensors));
        });
    }

    /** Adds the rows of the transforms. SciPy, which cannot run in the fork, is timed by scipy_rows.py. */
    private void transforms() {
        for (int[] size : new int[][] {{100, 128}, {16, 1024}, {10, 1000}, {1, 1 << 20}}) {
            int n = size[0], n3 = size[1];
            add("t-product-" + n3, n + "x" + n + "x" + n3, "FFTW and OpenBLAS", 0, () -> {
                Tensor a = Data.gaussian(FLOAT64, n, n, n3, 1), b = Data.gaussian(FLOAT64, n, n, n3, 2);
                return List.of(FourierSides.tProduct(a, b), FourierSides.tProductFftw(a, b));
            });
        }
        for (int n3 : new int[] {4096, 3000, 3001}) {
            add("dct-" + n3, "64x64x" + n3, "FFTW", 0, () -> {
                Tensor a = Data.gaussian(FLOAT64, 64, 64, n3, 1);
                return List.of(FourierSides.dct(a), FourierSides.dctFftw(a));
            });
        }
    }

    private static Tensor rowMajor(int n, int count, long seed) {
        return Tensor.wrapRowMajor(Data.gaussian(FLOAT64, n, n, count, seed).segment(), FLOAT64, n, n, count);
    }

    private void add(String id, String work, String peer, double floor, Supplier<List<Side>> sides) {
        rows.add(new Row(id, work, List.of(peer), floor, sides));
    }
}
