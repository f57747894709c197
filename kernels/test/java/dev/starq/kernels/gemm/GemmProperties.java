package dev.starq.kernels.gemm;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Element;
import dev.starq.kernels.Stored;
import dev.starq.kernels.Stored.Layout;
import dev.starq.kernels.Twins;
import dev.starq.kernels.View;
import dev.starq.kernels.Workers;
import dev.starq.kernels.jit.Platform;
import dev.starq.kernels.pack.Dense;
import dev.starq.testkit.Mat;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;

class GemmProperties {

    /** Around every vector and tile height of every width and precision. */
    @Provide
    Arbitrary<Integer> heights() {
        return Arbitraries.of(1, 2, 3, 4, 5, 7, 8, 9, 15, 16, 17, 23, 31, 32, 33, 41, 63, 64, 65, 81);
    }

    @Provide
    Arbitrary<Integer> depths() {
        return Arbitraries.of(1, 2, 3, 7, 8, 9, 16, 17, 33, 127, 128, 129, 255, 256, 257, 260);
    }

    @Property(seed = "1", tries = 600)
    void matchesTheDefinitionInEveryLayout(
            @ForAll Element element,
            @ForAll("heights") int rows,
            @ForAll @IntRange(min = 1, max = 17) int cols,
            @ForAll("depths") int depth,
            @ForAll long seed) {
        Random random = new Random(seed);
        check(
                operand(element, layout(random), rows, depth, 2, random.nextInt(4) == 0, random),
                operand(element, layout(random), depth, cols, 2, random.nextInt(4) == 0, random),
                layout(random));
    }

    @Property(seed = "6", tries = 400)
    void manySmallSlicesMatchTheDefinitionInEveryLayout(
            @ForAll Element element,
            @ForAll @IntRange(min = 1, max = 20) int rows,
            @ForAll @IntRange(min = 1, max = 9) int cols,
            @ForAll @IntRange(min = 1, max = 40) int depth,
            @ForAll @IntRange(min = 1, max = 70) int count,
            @ForAll long seed) {
        Random random = new Random(seed);
        Batch b = operand(element, Stored.anyLayout(random), depth, cols, count, random.nextBoolean(), random);
        check(
                operand(element, Stored.anyLayout(random), rows, depth, count, random.nextInt(4) == 0, random),
                random.nextBoolean() ? b : Stored.repeated(b),
                Stored.anyLayout(random));
    }

    @Property(seed = "9", tries = 150)
    void productsOfFewRowsMatchTheDefinitionInEveryLayout(
            @ForAll Element element,
            @ForAll @IntRange(min = 1, max = 9) int rows,
            @ForAll @IntRange(min = 1, max = 300) int cols,
            @ForAll @IntRange(min = 1, max = 300) int depth,
            @ForAll @IntRange(min = 1, max = 4) int count,
            @ForAll long seed) {
        Random random = new Random(seed);
        Batch a = operand(element, Stored.anyLayout(random), rows, depth, count, random.nextInt(4) == 0, random);
        check(
                random.nextBoolean() ? a : Stored.repeated(a),
                operand(element, Stored.anyLayout(random), depth, cols, count, random.nextBoolean(), random),
                Stored.anyLayout(random));
    }

    @Property(seed = "7", tries = 60)
    void tallProductsMatchTheDefinitionInEveryLayout(
            @ForAll Element element,
            @ForAll @IntRange(min = 500, max = 1100) int rows,
            @ForAll @IntRange(min = 1, max = 27) int cols,
            @ForAll @IntRange(min = 1, max = 70) int depth,
            @ForAll long seed) {
        Random random = new Random(seed);
        check(
                operand(element, layout(random), rows, depth, 1, false, random),
                operand(element, layout(random), depth, cols, 1, false, random),
                layout(random));
    }

    /** With 32 registers, the strip runs only if the columns of A lie far apart, as in a mode-3 product. */
    @Property(seed = "14", tries = 60)
    void distantColumnsMatchTheDefinition(
            @ForAll Element element,
            @ForAll @IntRange(min = 1, max = 700) int rows,
            @ForAll @IntRange(min = 1, max = 17) int cols,
            @ForAll @IntRange(min = 5, max = 24) int depth) {
        Random random = new Random(rows);
        Batch tall = operand(element, Layout.PACKED, 140_000 / depth, depth, 1, false, random);
        Batch a = new Batch(tall.data(), element, 3, rows, depth, 1, 1, tall.colStride(), 0, false);
        // The second width is always narrow, since the strip takes at most two columns.
        for (int width : new int[] {cols, 1 + cols % 2}) {
            check(a, operand(element, layout(random), depth, width, 1, random.nextBoolean(), random), layout(random));
        }
    }

    @Property(seed = "10", tries = 80)
    void wideProductsMatchTheDefinition(
            @ForAll Element element,
            @ForAll @IntRange(min = 5, max = 300) int rows,
            @ForAll @IntRange(min = 13, max = 44) int cols,
            @ForAll("depths") int depth,
            @ForAll long seed) {
        Random random = new Random(seed);
        check(
                operand(element, layout(random), rows, depth, 1, random.nextBoolean(), random),
                operand(element, layout(random), depth, cols, 1, random.nextBoolean(), random),
                layout(random));
    }

    @Property(seed = "2", tries = 400)
    void packedSmallSlicesMatchTheDefinition(
            @ForAll boolean single,
            @ForAll @IntRange(min = 1, max = 17) int rows,
            @ForAll @IntRange(min = 1, max = 17) int cols,
            @ForAll @IntRange(min = 1, max = 17) int depth,
            @ForAll @IntRange(min = 1, max = 70) int count) {
        checkPacked(single ? Element.FLOAT32 : Element.FLOAT64, rows, cols, depth, count);
    }

    @Property(seed = "4", tries = 300)
    void thinProductsMatchTheDefinition(
            @ForAll Element element,
            @ForAll @IntRange(min = 1, max = 300) int rows,
            @ForAll @IntRange(min = 1, max = 300) int other,
            @ForAll @IntRange(min = 0, max = 3) int kind) {
        switch (kind) {
            case 0 -> checkPacked(element, rows, 1, other, 2);
            case 1 -> checkPacked(element, 1, rows, other, 2);
            case 2 -> checkPacked(element, rows, 1 + other % 20, 1 + other % 2, 2);
            default -> checkPacked(element, 1, 1, 15 * other, 3);
        }
    }

    @Property(seed = "5")
    void dotsHaveTheBitsOfTheirTwin(
            @ForAll @IntRange(min = 1, max = 9) int count,
            @ForAll boolean shared,
            @ForAll @IntRange(min = 8, max = 70) int length,
            @ForAll @IntRange(min = 1, max = 2) int parts) {
        Dense data = Twins.dense(Mat.random(length, 10, true, new Random(length)), parts);
        View x = data.show(new View()).columns(1, 1 + count),
                y = data.show(new View()).columns(0, shared ? 1 : count);
        Workers.alone(0, workspace -> {
            DoubleDots dots = new DoubleDots(workspace);
            double[] ours = dots.of(x, y).clone(), theirs = dots.twin(x, y);
            for (int i = 0; i < 4 * count; i += i % 2 == 1 && parts == 1 ? 3 : 1) {
                assertThat(ours[i]).isEqualTo(theirs[i]);
            }
        });
    }

    @Property(seed = "11", tries = 150)
    void oneTriangleOfAProductOfScratchMatricesMatchesTheDefinition(
            @ForAll @IntRange(min = 1, max = 2) int parts,
            @ForAll Part part,
            @ForAll @IntRange(min = 1, max = 270) int size,
            @ForAll @IntRange(min = 1, max = 70) int depth,
            @ForAll boolean adding) {
        Random random = new Random(size);
        Mat a = Mat.random(depth, size, parts == 2, random), start = Mat.random(size, size, parts == 2, random);
        Dense left = Twins.dense(a, parts), out = Twins.dense(start, parts);

        Workers.alone(0, workspace -> {
            Gemm gemm = Gemm.of(workspace);
            gemm.triangle(part, gemm.a(left).adjoint(), gemm.b(left), adding, gemm.c(out));
        });

        Mat error = Twins.mat(out).minus(a.adjoint().times(a).plus(start.times(adding ? 1 : 0)));
        Mat wanted = Mat.of(
                size,
                size,
                (i, j) -> part == (i < j ? Part.LOWER : Part.UPPER) && i != j
                        ? 0
                        : Math.hypot(error.re[i][j], error.im[i][j]));
        assertThat(wanted.norm()).isLessThan(4 * Math.ulp(1.0) * (a.norm() * a.norm() + start.norm()));
    }

    @Property(seed = "12", tries = 150)
    void operandsOfBothPrecisionsAreWidened(
            @ForAll boolean complex,
            @ForAll("heights") int rows,
            @ForAll @IntRange(min = 1, max = 17) int cols,
            @ForAll("depths") int depth,
            @ForAll long seed) {
        Random random = new Random(seed);
        int parts = complex ? 2 : 1, count = 1 + random.nextInt(12);
        check(
                operand(Element.ofFloats(parts), layout(random), rows, depth, count, random.nextBoolean(), random),
                operand(Element.ofDoubles(parts), layout(random), depth, cols, count, random.nextBoolean(), random),
                layout(random));
    }

    /** B is read where it lies only if a large window follows each tile, and only within the strides that the window covers. */
    @Property(seed = "13", tries = 60)
    void aLargeRightFactorMatchesTheDefinition(
            @ForAll Element element,
            @ForAll("heights") int rows,
            @ForAll @IntRange(min = 1, max = 9) int cols,
            @ForAll("depths") int depth,
            @ForAll boolean byRows,
            @ForAll long seed) {
        Random random = new Random(seed);
        int apart = new int[] {63, 64, 65, 270, 409, 410, 819, 820}[random.nextInt(8)];
        Batch large = operand(element, Layout.PACKED, apart, 70_000 / apart + depth, 1, byRows, random);
        Batch b = new Batch(
                large.data(),
                element,
                0,
                Math.min(depth, large.rows()),
                cols,
                1,
                large.rowStride(),
                large.colStride(),
                0,
                large.conjugated());
        check(operand(element, layout(random), rows, (int) b.rows(), 1, false, random), b, layout(random));
    }

    @Example
    void aTaskOfOneRowKeepsAllColumnsOfItsDotProducts() {
        Random random = new Random(1);
        for (int rows : new int[] {2881, 3457}) {
            check(
                    operand(Element.FLOAT64, Layout.PACKED, rows, 60, 1, true, random),
                    operand(Element.FLOAT64, Layout.PACKED, 60, 2, 1, false, random),
                    Layout.PACKED);
        }
    }

    @Example
    void fourByFourSlicesMatchTheDefinition() {
        for (int count : new int[] {1, 2, 37, 4097}) {
            checkPacked(Element.FLOAT64, 4, 4, 4, count);
            checkPacked(Element.FLOAT32, 4, 4, 4, count);
        }
    }

    @Example
    void matchesTheDefinitionAroundEveryBlockEdge() {
        int[][] shapes = {
            {511, 2, 19},
            {513, 6, 17},
            {1025, 7, 33},
            {1030, 24, 17},
            {1027, 25, 260},
            {40, 48, 9},
            {41, 49, 300},
            {35, 239, 5},
            {35, 240, 5},
            {37, 241, 5},
            {577, 250, 3},
            {16385, 2, 9},
            {33000, 2, 3},
            {1, 500, 20},
            {1, 1, 4097},
            {9, 7, 2049},
            {700, 1, 300},
            {1153, 13, 40},
            {193, 577, 9}
        };
        for (Element element : Element.values()) {
            for (int[] shape : shapes) {
                checkPacked(element, shape[0], shape[1], shape[2], 1);
            }
        }
    }

    @Property(seed = "3", tries = 60)
    void modeProductMultipliesEveryFibre(
            @ForAll Element element,
            @ForAll Layout in,
            @ForAll Layout out,
            @ForAll("heights") int rows,
            @ForAll @IntRange(min = 1, max = 9) int p) {
        Random random = new Random(rows);
        Batch fibres = operand(element, in, rows, 11, 3, false, random);
        Batch m = operand(element, Layout.HEAP, p, 11, 1, false, random);
        Batch result = Stored.blank(element, out, rows, p, 3);

        Gemm.modeProduct(1, fibres, 1, m, 0, result, Workers.of(2));

        for (int s = 0; s < 3; s++) {
            Mat expected = Stored.read(m, 0).times(Stored.read(fibres, s).transpose());
            assertThat(Stored.read(result, s).transpose().minus(expected).norm())
                    .isLessThan(50 * Stored.epsilon(element) * expected.norm());
        }
    }

    private static void checkPacked(Element element, int rows, int cols, int depth, int count) {
        Random random = new Random(rows * 31L + cols);
        check(
                operand(element, Layout.PACKED, rows, depth, count, false, random),
                operand(element, Layout.PACKED, depth, cols, count, false, random),
                Layout.PACKED);
    }

    /** Compares A B over a C of NaN, and then alpha A B + beta C for two betas, with the definition; and the tiles' bits with plain loops. */
    private static void check(Batch a, Batch b, Layout layout) {
        Element element = a.element();
        Batch c = Stored.blank(element, layout, (int) a.rows(), (int) b.cols(), (int) a.count());
        Gemm.multiply(1, a, b, 0, c, Workers.of(2));
        List<Mat> plain = Stored.read(c);
        assertThat(c.data().mismatch(Stored.of(element, layout, plain).data()))
                .as("the first byte that changed in a gap")
                .isEqualTo(-1);
        Gemm.multiply(-1.5, a, b, 0.5, c.adjoint().transpose(), Workers.of(2));

        Batch added = Stored.of(element, layout, plain);
        Gemm.multiply(2, a, b, 1, added, Workers.of(2));
        Plan plan =
                new Plan(View::new).set(1, new View().of(a), new View().of(b), 0, new View().of(c), Part.ALL, 1, false);
        for (int s = 0; s < a.count(); s++) {
            Mat left = Stored.read(a, s), right = Stored.read(b, s), product = left.times(right);
            double limit = 4 * Stored.epsilon(element) * left.norm() * right.norm();
            assertThat(plain.get(s).minus(product).norm()).isLessThan(limit);
            Mat expected =
                    product.adjoint().transpose().times(-1.5).plus(plain.get(s).times(0.5));
            assertThat(Stored.read(c, s).minus(expected).norm()).isLessThan(2 * limit);
            assertThat(Stored.read(added, s).minus(product.times(3)).norm()).isLessThan(4 * limit);
            if (plan.route != Plan.Route.DOTS && a.cols() <= Plan.DEPTH && b.element() == element) {
                assertThat(plain.get(s)
                                .minus(chains(left, right, element.isSingle()))
                                .norm())
                        .isZero();
            }
        }
    }

    /** Each product of parts as one chain of multiply-adds, which is what every vector width must give. */
    private static Mat chains(Mat a, Mat b, boolean single) {
        return Mat.of(
                a.rows,
                b.cols,
                (i, j) -> rounded(chain(a.re[i], b.re, j, single) - chain(a.im[i], b.im, j, single), single),
                (i, j) -> rounded(chain(a.im[i], b.re, j, single) + chain(a.re[i], b.im, j, single), single));
    }

    private static double chain(double[] row, double[][] b, int col, boolean single) {
        double sum = 0;
        for (int k = 0; k < row.length; k++) {
            sum = single
                    ? Platform.fma((float) row[k], (float) b[k][col], (float) sum)
                    : Platform.fma(row[k], b[k][col], sum);
        }
        return sum;
    }

    private static double rounded(double value, boolean single) {
        return single ? (float) value : value;
    }

    private static Layout layout(Random random) {
        return random.nextBoolean() ? Layout.PACKED : Stored.anyLayout(random);
    }

    private static Batch operand(
            Element element, Layout layout, int rows, int cols, int count, boolean adjoint, Random random) {
        List<Mat> slices = Stream.generate(
                        () -> Mat.random(adjoint ? cols : rows, adjoint ? rows : cols, element.parts() == 2, random))
                .limit(count)
                .toList();
        Batch batch = Stored.of(element, layout, slices);
        return adjoint ? batch.adjoint() : batch;
    }
}
