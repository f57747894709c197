package dev.starq.methods;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.starq.ElementType;
import dev.starq.Execution;
import dev.starq.Mode;
import dev.starq.Tensor;
import dev.starq.TensorOps;
import dev.starq.Transform;
import dev.starq.testkit.Mat;
import dev.starq.testkit.PlainJacobi;
import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class TcamProperties {

    private static final Arena ARENA = Arena.ofAuto();

    @Property(seed = "1", tries = 60)
    void componentsAreTheLargestTripletsOfTheCentredSlices(@ForAll long seed, @ForAll boolean single) {
        Random random = new Random(seed * 0x9e3779b97f4a7c15L);
        int subjects = 2 + random.nextInt(8),
                features = 1 + random.nextInt(9),
                times = 1 + random.nextInt(6),
                most = Math.min(subjects, features) * times,
                count = 1 + random.nextInt(most);
        Transform unit = List.of(
                        Transform.dct(times, times), Transform.dft(times, times), Transform.random(times, times, seed))
                .get(random.nextInt(3));
        Tensor a = Tensor.allocate(ARENA, single ? ElementType.FLOAT32 : ElementType.FLOAT64, subjects, features, times)
                .setAll((_, j, _) -> j + random.nextGaussian());
        Tensor q = unit.matrix(ARENA);
        double tolerance = single ? 1e-4 : 1e-12;
        double[] squares = IntStream.range(0, times)
                .mapToObj(k -> centredSlice(a, q, k))
                .flatMapToDouble(slice -> Arrays.stream(PlainJacobi.values(slice)))
                .map(value -> -value * value)
                .sorted()
                .map(Math::abs)
                .toArray();
        double total = Arrays.stream(squares).sum();

        Tcam tcam = Tcam.fit(a, count, unit.scaled(3), ARENA, Execution.allCores()),
                whole = Tcam.fit(a, most, unit, ARENA, Execution.allCores());
        Tensor scores = tcam.scores(a);

        assertThat(tcam.explained())
                .containsExactly(
                        Arrays.stream(squares, 0, count)
                                .map(square -> square / total)
                                .toArray(),
                        within(tolerance));
        for (int c = 0; c < count; c++) {
            assertThat(Math.pow(scores.range(Mode.TWO, c, c + 1).norm(), 2) / total)
                    .isCloseTo(squares[c] / total, within(tolerance));
        }
        assertThat(tcam.scores(a.range(Mode.ONE, 1, 2)).toDoubleArray())
                .containsExactly(scores.range(Mode.ONE, 1, 2).toDoubleArray(), within(10 * tolerance));
        assertThat(whole.restore(whole.scores(a)).toDoubleArray())
                .containsExactly(a.toDoubleArray(), within(10 * tolerance));
        assertThat(Math.pow(
                                TensorOps.of(ARENA)
                                        .subtract(tcam.restore(scores), a)
                                        .norm(),
                                2)
                        / total)
                .isLessThanOrEqualTo(
                        Arrays.stream(squares, count, squares.length).sum() / total + tolerance);
    }

    private static Mat centredSlice(Tensor a, Tensor q, int k) {
        Mat sum = new Mat(a.rows(), a.columns());
        for (int time = 0; time < a.slices(); time++) {
            int t = time;
            Mat centred = Mat.of(
                    a.rows(),
                    a.columns(),
                    (i, j) -> a.get(i, j, t)
                            - IntStream.range(0, a.rows())
                                            .mapToDouble(subject -> a.get(subject, j, t))
                                            .sum()
                                    / a.rows());
            sum = sum.plus(centred.times(q.get(t, k, 0), -q.getImaginary(t, k, 0)));
        }
        return sum;
    }
}
