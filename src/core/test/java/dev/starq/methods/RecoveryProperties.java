package dev.starq.methods;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.starq.ElementType;
import dev.starq.Execution;
import dev.starq.Shrinkage;
import dev.starq.StarAlgebra;
import dev.starq.Tensor;
import dev.starq.TensorOps;
import dev.starq.Transform;
import java.lang.foreign.Arena;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CancellationException;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RecoveryProperties {

    private static final Arena ARENA = Arena.ofAuto();
    private static final TensorOps OPS = TensorOps.of(ARENA);

    private static Tensor lowRank(Transform transform, int n1, int n2, int rank, double deviation, Random random) {
        Tensor left = Tensor.allocate(ARENA, ElementType.FLOAT64, n1, rank, transform.length())
                .setAll((_, _, _) -> deviation * random.nextGaussian());
        Tensor right = Tensor.allocate(ARENA, ElementType.FLOAT64, rank, n2, transform.length())
                .setAll((_, _, _) -> deviation * random.nextGaussian());
        return StarAlgebra.of(transform, ARENA).multiply(left, right).realPart();
    }

    private static Tensor changed(Tensor a, ElementType type, DoubleUnaryOperator change) {
        return Tensor.allocate(ARENA, type, a.rows(), a.columns(), a.slices())
                .setAll((i, j, k) -> change.applyAsDouble(a.get(i, j, k)));
    }

    private static double error(Tensor found, Tensor truth) {
        return OPS.subtract(changed(found, ElementType.FLOAT64, x -> x), truth).norm() / truth.norm();
    }

    private static Recovery under(Transform transform) {
        return Recovery.of(transform, ARENA, Execution.allCores());
    }

    /** Lu, Feng, Chen, Liu, Lin and Yan (CVPR 2016), table 1. */
    @ParameterizedTest
    @ValueSource(doubles = {0.1, 0.2})
    @Tag("slow")
    void robustPcaReproducesItsPaper(double corrupted) {
        Random random = new Random(1);
        Transform transform = Transform.tProduct(100);
        Tensor truth = lowRank(transform, 100, 100, 10, 0.01, random);
        Recovery.Result result = under(transform)
                .separate(changed(
                        truth,
                        ElementType.FLOAT64,
                        x -> x + (random.nextDouble() >= corrupted ? 0 : random.nextBoolean() ? 1 : -1)));

        assertThat(result.converged()).isTrue();
        assertThat(error(result.lowRank(), truth)).isLessThan(1e-6);
        assertThat(StarAlgebra.of(transform, ARENA).withTolerance(1e-6).rank(result.lowRank()))
                .isEqualTo(10);
    }

    /** Lu, Peng and Wei (CVPR 2019), table 1. */
    @ParameterizedTest
    @CsvSource({"3, 0.47", "5, 0.57", "10, 0.72"})
    @Tag("slow")
    void completionReproducesItsPaper(int rank, double seen) {
        Random random = new Random(rank);
        Transform transform = Transform.dct(50, 50);
        Tensor truth = lowRank(transform, 50, 50, rank, 1, random);
        Recovery.Result result = under(transform)
                .complete(changed(truth, ElementType.FLOAT64, x -> random.nextDouble() < seen ? x : Double.NaN));

        assertThat(result.converged()).isTrue();
        assertThat(error(result.lowRank(), truth)).isLessThanOrEqualTo(3.5e-6);
    }

    @Property(seed = "1", tries = 20)
    void bothRecoverUnderAnyTransformAtAnyScale(@ForAll long seed, @ForAll boolean single) {
        Random random = new Random(seed * 0x9e3779b97f4a7c15L);
        Transform transform = List.of(
                        Transform.tProduct(12),
                        Transform.dct(12, 12).scaled(7),
                        Transform.random(12, 12, seed),
                        Transform.alongAxes(Transform.tProduct(3), Transform.dct(4, 4)))
                .get(random.nextInt(4));
        ElementType type = single ? ElementType.FLOAT32 : ElementType.FLOAT64;
        double scale = Math.pow(10, random.nextInt(-1, 2) * (single ? 25 : 200));
        Tensor truth = lowRank(transform, 40 + random.nextInt(20), 45, 2, Math.sqrt(scale), random);
        double typical = truth.norm() / Math.sqrt((double) truth.elementCount());
        Tensor gaps = changed(truth, type, x -> random.nextInt(10) < 3 ? Double.NaN : x);
        Tensor spoiled = changed(
                truth,
                type,
                x -> random.nextInt(30) == 0
                        ? Double.NaN
                        : random.nextInt(30) == 0 ? x + 10 * typical * random.nextGaussian() : x);
        Recovery.Result completed = under(transform).complete(gaps),
                separated = under(transform).separate(spoiled);

        for (Recovery.Result result : List.of(completed, separated)) {
            assertThat(result.warnings()).isEmpty();
            assertThat(result.lowRank().type()).isEqualTo(type);
            assertThat(error(result.lowRank(), truth)).isLessThan(single ? 1e-3 : 1e-6);
        }
        double[] known = gaps.toDoubleArray(), filled = completed.lowRank().toDoubleArray();
        assertThat(IntStream.range(0, known.length).filter(at -> !Double.isNaN(known[at]) && filled[at] != known[at]))
                .isEmpty();
        double[] given = spoiled.toDoubleArray(),
                sum = OPS.add(separated.lowRank(), separated.sparse()).toDoubleArray();
        assertThat(IntStream.range(0, sum.length).filter(at -> Math.abs(sum[at] - given[at]) > 1e-2 * typical))
                .isEmpty();
    }

    @Property(seed = "2", tries = 10)
    void shrinkingFromTheLastResultSettlesOnTheExactOne(@ForAll long seed, @ForAll boolean fourier) {
        Random random = new Random(seed);
        StarAlgebra star = StarAlgebra.of(fourier ? Transform.dft(6, 6) : Transform.dct(6, 6), ARENA);
        Tensor a = changed(
                lowRank(star.transform(), 60, 50, 1 + random.nextInt(25), 1, random),
                ElementType.FLOAT64,
                x -> x + 0.05 * random.nextGaussian());
        Shrinkage exact = star.shrink(a, 5), followed = star.shrink(a, 1e9);
        for (int round = 0; round < 8; round++) {
            followed = star.shrink(a, 5, followed);
        }

        assertThat(followed.multirank()).isEqualTo(exact.multirank());
        assertThat(error(followed.tensor(), exact.tensor())).isLessThan(1e-10);
    }

    @Test
    void whatCannotBeTrustedIsSaid() {
        Transform dct = Transform.dct(6, 6);
        Tensor a = lowRank(dct, 10, 9, 1, 1, new Random(1));
        a.slice(4).setAll((_, _, _) -> Double.NaN);
        a.tube(2, 3).setAll((_, _, _) -> Double.NaN);
        Recovery.Result cut = under(dct).withMaxRounds(3).complete(a);

        assertThat(List.of(cut.rounds(), cut.converged())).containsExactly(3, false);
        assertThat(String.join("\n", cut.warnings())).contains("slice 4", "(2, 3)", "did not converge in 3 rounds");
        assertThat(under(dct).separate(changed(a, ElementType.FLOAT64, _ -> 0)).converged())
                .isTrue();
        assertThatThrownBy(() -> under(dct).complete(changed(a, ElementType.FLOAT64, _ -> Double.NaN)))
                .hasMessageContaining("every cell");
        a.set(1, 2, 3, Double.POSITIVE_INFINITY);
        assertThatThrownBy(() -> under(dct).complete(a)).hasMessageContaining("Infinity at (1, 2, 3)");
    }

    @Test
    void itReportsProgressAndCanBeInterrupted() {
        Transform dct = Transform.dct(6, 6);
        Tensor a = lowRank(dct, 30, 30, 2, 1, new Random(1));
        List<Double> shares = new ArrayList<>();
        Recovery.of(dct, ARENA, Execution.onThreads(1).withProgress((_, share) -> shares.add(share)))
                .separate(a);
        Recovery interrupted = Recovery.of(
                dct,
                ARENA,
                Execution.onThreads(1)
                        .withProgress((_, _) -> Thread.currentThread().interrupt()));

        assertThat(shares).isSorted().hasSizeGreaterThan(5).endsWith(1.0);
        assertThatThrownBy(() -> interrupted.separate(a)).isInstanceOf(CancellationException.class);
        assertThat(Thread.interrupted()).isTrue();
    }
}
