package dev.starq.kernels.lanes;

import static java.util.stream.IntStream.range;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.starq.kernels.Twins;
import dev.starq.kernels.pack.Dense;
import dev.starq.testkit.Mat;
import java.util.Arrays;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

/** Each loop gives the textbook result, and the same bits as its twin. */
class LaneKernelProperties {

    @Property(seed = "5")
    void laneRotationMakesEveryPairOrthogonal(@ForAll @IntRange(min = 2, max = 20) int rows) {
        LaneStack ours = new LaneStack(rows, 3, 1, 16), theirs = new LaneStack(rows, 3, 1, 16);
        Random random = new Random(rows);
        Arrays.setAll(ours.data, i -> i % 16 == 5 ? 0 : random.nextGaussian());
        System.arraycopy(ours.data, 0, theirs.data, 0, ours.data.length);

        Twins.withGate(gate -> assertThat(ours.rotate(gate, 0, 2))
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

        Twins.withGate(gate -> ours.rotate(gate, 0, 1));
        LaneRotation.twin(theirs, 0, 1);

        assertThat(ours.data).containsExactly(theirs.data, within(0.0));
        Mat pair = Mat.of(rows, 2, (i, j) -> ours.data[ours.at(2 * i, j)], (i, j) -> ours.data[ours.at(2 * i + 1, j)]);
        assertThat(pair.columns(0, 1).adjoint().times(pair.columns(1, 2)).norm())
                .isLessThan(1e-13);
    }

    @Property(seed = "6")
    void laneNormalisationGivesUnitDenseWithPositivePivots(@ForAll @IntRange(min = 1, max = 20) int rows) {
        LaneStack ours = new LaneStack(rows, 2, 1, 8), theirs = new LaneStack(rows, 2, 1, 8);
        Random random = new Random(rows);
        Arrays.setAll(ours.data, _ -> random.nextGaussian());
        System.arraycopy(ours.data, 0, theirs.data, 0, ours.data.length);

        Twins.withGate(gate -> ours.normalise(gate, 1, 0, rows));
        LaneNormalisation.twin(theirs, 1, 0, rows);

        assertThat(new double[][] {ours.data, ours.lengths, ours.pivots})
                .isDeepEqualTo(new double[][] {theirs.data, theirs.lengths, theirs.pivots});
        Mat column = Mat.of(rows, 1, (i, _) -> ours.data[ours.at(i, 1) + 3]);
        assertThat(column.norm()).isCloseTo(1, within(1e-15));
        assertThat(column.re[(int) ours.pivots[8 + 3]][0])
                .isEqualTo(column.transpose().oneNorm());
    }

    @Property(seed = "9")
    void laneProductsAddUp(@ForAll @IntRange(min = 0, max = 4) int count) {
        int run = LaneMatrix.GROUP;
        Dense start = Twins.random(20, 1);
        Dense result = Twins.both(
                start,
                (gate, x) -> LaneProduct.add(gate, x.data, -1, 0, run, 5 * run, run, 0, 0, count),
                x -> LaneProduct.twin(x.data, -1, 0, run, 5 * run, run, 0, 0, count));

        double sum = range(0, count)
                .mapToDouble(i -> start.data[(1 + i) * run + 3] * start.data[(5 + i) * run + 3])
                .sum();
        assertThat(result.data[3]).isCloseTo(start.data[3] - sum, within(1e-15));
    }

    @Property(seed = "25")
    void complexLaneProductsAddUpAConjugatedDotProduct(@ForAll @IntRange(min = 1, max = 9) int count) {
        int entry = 2 * LaneMatrix.GROUP, b = count * entry, y = 2 * b;
        Dense start = Twins.random((y + entry) / Dense.PAD, 1);
        Dense result = Twins.both(
                start,
                (gate, x) -> LaneProduct.add(gate, x.data, 1, -1, 0, b, entry, y, 0, count),
                x -> LaneProduct.twin(x.data, 1, -1, 0, b, entry, y, 0, count));
        double[] x = start.data;
        double imaginary = range(0, count)
                .map(i -> i * entry + 3)
                .mapToDouble(i -> x[i] * x[b + i + LaneMatrix.GROUP] - x[i + LaneMatrix.GROUP] * x[b + i])
                .sum();
        assertThat(result.data[y + LaneMatrix.GROUP + 3])
                .isCloseTo(x[y + LaneMatrix.GROUP + 3] + imaginary, within(1e-14));
    }
}
