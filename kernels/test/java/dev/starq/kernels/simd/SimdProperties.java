package dev.starq.kernels.simd;

import static java.util.stream.IntStream.range;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.starq.kernels.dense.Dense;
import dev.starq.testkit.Mat;
import java.util.Arrays;
import java.util.Random;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

/** Each loop gives the textbook result, and the same bits as its twin. */
class SimdProperties {

    @Property(seed = "1")
    void innerProducts(
            @ForAll @IntRange(min = 1, max = 9) int vectors,
            @ForAll @IntRange(min = 1, max = 13) int rows,
            @ForAll @IntRange(min = 1, max = 13) int cols) {
        Columns a = random(vectors, rows), b = random(vectors, cols);
        Columns c = both(
                new Dense(1).reset(16, cols).columns(), (simd, out) -> simd.addInnerProducts(a, b, out, 0), out -> {
                    for (int j = 0; j < cols; j += DotTile.COLS) {
                        for (int i = 0; i < rows; i += DotTile.ROWS) {
                            DotTile.twin(a, b, out, i, j);
                        }
                    }
                });

        Mat expected = mat(a).transpose().times(mat(b));
        Simd.alone(0, simd -> {
            for (int i = 0; i < rows; i++) {
                for (int j = 0; j < cols; j++) {
                    assertThat(c.data[c.at(j) + i])
                            .isCloseTo(expected.re[i][j], within(1e-13))
                            .isEqualTo(simd.dot(a.data, a.at(i), b.data, b.at(j), a.length));
                }
            }
        });
    }

    @Property(seed = "2")
    void multiplyAddAndCombine(
            @ForAll @IntRange(min = 1, max = 9) int vectors,
            @ForAll @IntRange(min = 1, max = 9) int cols,
            @ForAll @IntRange(min = 1, max = 2) int depth) {
        Columns a = random(vectors, depth * Simd.PAD), b = random(depth, cols), start = random(vectors, cols);
        Columns tiled = both(start, (simd, out) -> simd.multiplyAdd(a, b, out), out -> {
            for (int j = 0; j < cols; j += UpdateTile.COLS) {
                for (int i = 0; i < a.length; i += UpdateTile.ROWS) {
                    UpdateTile.twin(a, b, out, i, j);
                }
            }
        });
        Columns combined = both(
                start,
                (simd, out) -> range(0, cols).forEach(j -> simd.combine(a, b.data, b.at(j), 1, out.data, out.at(j))),
                out -> range(0, cols).forEach(j -> Combination.twin(a, b.data, b.at(j), 1, out.data, out.at(j))));

        assertThat(combined.data).isEqualTo(tiled.data);
        assertThat(mat(tiled).minus(mat(start).plus(mat(a).times(mat(b)))).norm())
                .isLessThan(1e-12);
    }

    @Property(seed = "7")
    void combineWithDotsDoesBothAtOnce(
            @ForAll @IntRange(min = 1, max = 20) int vectors, @ForAll @IntRange(min = 1, max = 2) int groups) {
        Columns a = random(vectors, 4 * groups), x = random(vectors, 3), start = random(vectors, 2);
        double[] dots = new double[a.count];
        both(
                start,
                (simd, y) -> simd.combineWithDots(a, x.data, x.at(0), 2, x.at(2), y.data, y.at(1), dots),
                y -> Combination.twin(a, x.data, x.at(0), 2, y.data, y.at(1)));

        for (int j = 0; j < a.count; j++) {
            assertThat(dots[j]).isEqualTo(Dot.chain(a.data, a.at(j), x.data, x.at(2), a.length));
        }
    }

    @Property(seed = "3")
    void axpyAndRotate(@ForAll @IntRange(min = 1, max = 20) int vectors) {
        Columns start = random(vectors, 2);
        Columns result = both(
                start,
                (simd, x) -> {
                    simd.axpy(3, x.data, x.at(0), x.data, x.at(1), x.length);
                    simd.rotate(x.data, x.at(0), x.at(1), x.length, 0.6, 0.8);
                },
                x -> {
                    Axpy.twin(3, x.data, x.at(0), x.data, x.at(1), x.length);
                    Rotation.twin(x.data, x.at(0), x.at(1), x.length, 1, 0.6, 0.8);
                });

        Mat shear = Mat.ofRows(new double[] {1, 3}, new double[] {0, 1});
        Mat rotation = Mat.ofRows(new double[] {0.6, 0.8}, new double[] {-0.8, 0.6});
        assertThat(mat(result).minus(mat(start).times(shear).times(rotation)).norm())
                .isLessThan(1e-13);
    }

    @Property(seed = "4")
    void countsTheKnownEigenvaluesOfTheSecondDifference(@ForAll @IntRange(min = 1, max = 700) int size) {
        double[] diagonal = new double[size], coupling = new double[size];
        Arrays.fill(diagonal, 0.5);
        Arrays.fill(coupling, 1, size, -1 / 16.0);
        double[] shifts = new Random(size).doubles(Simd.SHIFTS).toArray();
        double[] expected = new double[Simd.SHIFTS], counts = new double[Simd.SHIFTS];
        for (int lane = 0; lane < shifts.length; lane++) {
            for (int k = 1; k <= size; k++) {
                expected[lane] += 0.5 - Math.cos(k * Math.PI / (size + 1)) / 2 < shifts[lane] ? 1 : 0;
            }
        }

        Simd.alone(0, simd -> simd.countBelow(diagonal, coupling, shifts, counts));
        assertThat(counts).isEqualTo(expected);
        Arrays.setAll(counts, lane -> SturmCount.twin(diagonal, coupling, shifts[lane]));
        assertThat(counts).isEqualTo(expected);
    }

    @Property(seed = "5")
    void laneRotationMakesEveryPairOrthogonal(@ForAll @IntRange(min = 2, max = 20) int rows) {
        LaneStack ours = new LaneStack(rows, 3, 1, 16), theirs = new LaneStack(rows, 3, 1, 16);
        Random random = new Random(rows);
        Arrays.setAll(ours.data, i -> i % 16 == 5 ? 0 : random.nextGaussian());
        System.arraycopy(ours.data, 0, theirs.data, 0, ours.data.length);

        Simd.alone(
                0,
                simd -> assertThat(simd.rotateLanes(ours, 0, 2))
                        .isEqualTo(LaneRotation.twin(theirs, 0, 2))
                        .isEqualTo(0xffdf));

        assertThat(ours.data).containsExactly(theirs.data, within(0.0));
        for (int lane = 0; lane < 16; lane++) {
            double dot = 0;
            for (int i = 0; i < rows; i++) {
                dot += ours.data[ours.at(i, 0) + lane] * ours.data[ours.at(i, 2) + lane];
            }
            assertThat(dot).isCloseTo(0, within(1e-13));
        }
    }

    @Property(seed = "8")
    void complexLaneRotationMakesEveryPairOrthogonal(@ForAll @IntRange(min = 2, max = 20) int rows) {
        LaneStack ours = new LaneStack(rows, 2, 2, 16), theirs = new LaneStack(rows, 2, 2, 16);
        Random random = new Random(rows);
        Arrays.setAll(ours.data, i -> i % 16 == 5 ? 0 : random.nextGaussian());
        System.arraycopy(ours.data, 0, theirs.data, 0, ours.data.length);

        Simd.alone(0, simd -> simd.rotateLanes(ours, 0, 1));
        ComplexLaneRotation.twin(theirs, 0, 1);

        assertThat(ours.data).containsExactly(theirs.data, within(0.0));
        Mat pair = Mat.of(rows, 2, (i, j) -> ours.data[ours.at(2 * i, j)], (i, j) -> ours.data[ours.at(2 * i + 1, j)]);
        assertThat(pair.columns(0, 1).adjoint().times(pair.columns(1, 2)).norm())
                .isLessThan(1e-13);
    }

    @Property(seed = "9")
    void laneProductsAddUp(@ForAll @IntRange(min = 0, max = 4) int count) {
        int run = Simd.GROUP;
        Columns start = random(20, 1);
        Columns result = both(
                start,
                (simd, x) -> simd.multiplyLanes(x.data, -1, run, run, 5 * run, run, 0, 0, count),
                x -> LaneProduct.twin(x.data, -1, run, run, 5 * run, run, 0, 0, count));

        double sum = range(0, count)
                .mapToDouble(i -> start.data[(1 + i) * run + 3] * start.data[(5 + i) * run + 3])
                .sum();
        assertThat(result.data[3]).isCloseTo(start.data[3] - sum, within(1e-15));
    }

    @Property(seed = "10")
    void butterfliesHaveTheBitsOfTheirTwins(
            @ForAll @IntRange(min = 1, max = 6) int half, @ForAll @IntRange(min = 1, max = 3) int span) {
        int radix = half == 6 ? 4 : 2 * half + 1, count = 2 * span;
        Random random = new Random(radix);
        Stage stage = new Stage(
                radix,
                span,
                Simd.PAD,
                random.doubles(99).toArray(),
                random.doubles(99).toArray());
        Columns start = random(2 * radix * count, 1);
        Columns result = both(start, (simd, x) -> simd.butterflies(stage, x.data, 1, count), x -> {
            if (radix == 4) {
                ButterflyOfFour.twin(stage, x.data, 1, count);
            } else {
                OddButterfly.twin(stage, x.data, 1, count);
            }
        });

        assertThat(result.data[1])
                .isCloseTo(
                        range(0, radix)
                                .mapToDouble(leg -> start.data[1 + 2 * Simd.PAD * span * leg])
                                .sum(),
                        within(1e-14));
    }

    @Property(seed = "6")
    void laneNormalisationGivesUnitColumnsWithPositivePivots(@ForAll @IntRange(min = 1, max = 20) int rows) {
        LaneStack ours = new LaneStack(rows, 2, 1, 8), theirs = new LaneStack(rows, 2, 1, 8);
        Random random = new Random(rows);
        Arrays.setAll(ours.data, _ -> random.nextGaussian());
        System.arraycopy(ours.data, 0, theirs.data, 0, ours.data.length);

        Simd.alone(0, simd -> simd.normaliseLanes(ours, 1, 0, rows));
        LaneNormalisation.twin(theirs, 1, 0, rows);

        assertThat(new double[][] {ours.data, ours.lengths, ours.pivots})
                .isDeepEqualTo(new double[][] {theirs.data, theirs.lengths, theirs.pivots});
        Mat column = Mat.of(rows, 1, (i, _) -> ours.data[ours.at(i, 1) + 3]);
        assertThat(column.norm()).isCloseTo(1, within(1e-15));
        assertThat(column.re[(int) ours.pivots[8 + 3]][0])
                .isEqualTo(column.transpose().oneNorm());
    }

    @Property(seed = "21")
    void longDotProducts(@ForAll @IntRange(min = 10, max = 128) int vectors) {
        Columns a = random(vectors, 2);

        Simd.alone(
                0,
                simd -> assertThat(simd.dot(a.data, a.at(0), a.data, a.at(1), a.length))
                        .isCloseTo(mat(a).transpose().times(mat(a)).re[0][1], within(1e-12))
                        .isEqualTo(Dot.twin(a.data, a.at(0), a.data, a.at(1), a.length)));
    }

    @Property(seed = "22")
    void tapsHaveTheBitsOfTheirTwins(
            @ForAll @IntRange(min = 1, max = 4) int vectors,
            @ForAll @IntRange(min = 1, max = 2) int parts,
            @ForAll boolean mirrored) {
        Columns start = random(vectors, 6);
        int lanes = start.length;
        Function<Columns, LaneTap> tap = memory -> {
            LaneTap made = new LaneTap(memory.data, lanes);
            made.connect(memory.data, parts);
            return made.tie(4 * lanes, 0, 2 * lanes, new double[] {0.3, -0.7, 1.1, 0.9}, 0);
        };

        Columns fed = both(
                start, (simd, out) -> simd.feed(tap.apply(out), mirrored), out -> TapIn.twin(tap.apply(out), mirrored));
        Columns drawn = both(start, (simd, out) -> simd.draw(tap.apply(out)), out -> TapOut.twin(tap.apply(out)));

        double[] x = start.data;
        assertThat(fed.data[0])
                .isCloseTo(x[0] + 0.3 * x[4 * lanes] + 0.7 * (parts - 1) * x[4 * lanes + 1], within(1e-15));
        assertThat(drawn.data[4 * lanes])
                .isCloseTo(0.3 * x[0] + 0.7 * x[lanes] + 1.1 * x[2 * lanes] + 0.9 * x[3 * lanes], within(1e-15));
    }

    @Property(seed = "23")
    void butterfliesOfTwoGiveSumsAndDifferences(@ForAll @IntRange(min = 1, max = 9) int count) {
        Stage stage = Stage.ofZeros(2, 1);
        Columns start = random(8 * count, 1);
        Columns result = both(
                start,
                (simd, x) -> simd.butterflies(stage, x.data, 1, count),
                x -> ButterflyOfTwo.twin(stage, x.data, 1, count));
        int last = start.length, leg = 2 * stage.lanes;
        assertThat(result.data[last - leg]).isEqualTo(start.data[last - leg] + start.data[last]);
        assertThat(result.data[last]).isEqualTo(start.data[last - leg] - start.data[last]);
    }

    @Property(seed = "24")
    void modulationMovesAndTurnsSamples(@ForAll @IntRange(min = 1, max = 4) int vectors) {
        int lanes = vectors * Simd.PAD;
        int[] places = {2, 0, 1};
        double[] from = random(7 * vectors, 1).data, factors = {0.3, -0.7, 1.1, 0.9, 2, 3};
        Columns result = both(
                random(6 * vectors, 1),
                (simd, x) -> simd.modulate(from, places, factors, x.data, lanes),
                x -> Modulation.twin(from, places, factors, x.data, lanes));
        assertThat(result.data[1]).isCloseTo(0.3 * from[4 * lanes + 1] + 0.7 * from[5 * lanes + 1], within(1e-15));
        assertThat(result.data[5 * lanes]).isCloseTo(3 * from[2 * lanes] + 2 * from[3 * lanes], within(1e-15));
    }

    @Property(seed = "25")
    void complexLaneProductsAddUpAConjugatedDotProduct(@ForAll @IntRange(min = 1, max = 9) int count) {
        int entry = 2 * Simd.GROUP, b = count * entry, y = 2 * b;
        Columns start = random((y + entry) / Simd.PAD, 1);
        Columns result = both(
                start,
                (simd, x) -> simd.multiplyComplexLanes(x.data, 1, -1, 0, b, entry, y, 0, count),
                x -> ComplexLaneProduct.twin(x.data, 1, -1, 0, b, entry, y, 0, count));
        double[] x = start.data;
        double imaginary = range(0, count)
                .map(i -> i * entry + 3)
                .mapToDouble(i -> x[i] * x[b + i + Simd.GROUP] - x[i + Simd.GROUP] * x[b + i])
                .sum();
        assertThat(result.data[y + Simd.GROUP + 3]).isCloseTo(x[y + Simd.GROUP + 3] + imaginary, within(1e-14));
    }

    private static Columns both(Columns start, BiConsumer<Simd, Columns> operation, Consumer<Columns> twin) {
        Columns ours = copy(start), theirs = copy(start);
        Simd.alone(0, simd -> operation.accept(simd, ours));
        twin.accept(theirs);
        assertThat(ours.data).isEqualTo(theirs.data);
        return ours;
    }

    private static Columns copy(Columns a) {
        return new Columns(a.data.clone(), a.offset, a.stride, a.length, a.count);
    }

    private static Columns random(int vectors, int count) {
        int length = vectors * Simd.PAD, stride = length + 3;
        double[] data = new Random(31L * vectors + count)
                .doubles(1 + (long) stride * count - 3, -1, 1)
                .toArray();
        return new Columns(data, 1, stride, length, count);
    }

    private static Mat mat(Columns a) {
        return Mat.of(a.length, a.count, (i, j) -> a.data[a.at(j) + i]);
    }
}
