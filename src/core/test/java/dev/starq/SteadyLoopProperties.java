package dev.starq;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.starq.testkit.Mat;
import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

/** The methods for loops: those that write into the caller's tensors, keep factors, or run on the caller's threads. */
class SteadyLoopProperties {

    private final Arena arena = Arena.ofAuto();
    private final TensorOps ops = TensorOps.of(arena);

    @Property(seed = "1", tries = 300)
    void productsMatchTheDefinitionInEveryLayout(@ForAll long seed) {
        Setting s = new Setting(seed);
        Tensor a = s.tensor(), b = s.tensor(a.columns(), s.size()), out = s.tensor(a.rows(), b.columns());
        Ref expected = Ref.of(a).star(Ref.of(b), s.q);

        s.star.multiplyInto(a, b, out);
        s.assertClose(out, expected);
        s.star.prepare(a).multiplyInto(b, out.setAll((_, _, _) -> Double.NaN));
        s.assertClose(out, expected);
    }

    @Property(seed = "2", tries = 300)
    void forwardAndBackMatchTheDefinition(@ForAll long seed) {
        Setting s = new Setting(seed);
        Tensor a = s.tensor(), out = s.tensor(a.rows(), a.columns());
        ElementType type = s.type.complexIf(s.transform.isComplex());
        Tensor hat = Tensor.allocate(arena, type, s.p, a.columns(), a.rows()).permute(Mode.THREE, Mode.TWO, Mode.ONE);

        s.star.forwardInto(a, hat);
        s.star.backInto(hat, out);

        s.assertClose(hat, Ref.of(a).tubes(s.q.adjoint()));
        s.assertClose(out, Ref.of(a).project(s.q));
    }

    @Property(seed = "3", tries = 100)
    void aProductCanStayOnHalfOfTheSpectrum(@ForAll long seed) {
        Random random = new Random(seed);
        int n3 = 1 + random.nextInt(random.nextBoolean() ? 9 : 130),
                p = random.nextBoolean() ? n3 : random.nextInt(n3) - 1 | 1;
        StarAlgebra star = StarAlgebra.of(Transform.dft(n3, Math.max(1, p)).scaled(3), arena);
        Tensor a = Ref.random(5, 5, n3, false, random).tensor(ElementType.FLOAT64), out = ops.scale(a, 0);
        Tensor half = Tensor.allocate(arena, ElementType.COMPLEX128, 5, 5, star.computedSlices(a.type()));

        star.forwardInto(a, half);
        star.backInto(ops.facewiseProduct(half, half), out);

        Mat q = Ref.matrix(Transform.dft(n3, Math.max(1, p)).matrix(arena));
        assertThat(half.slices()).isEqualTo(Math.max(1, p) / 2 + 1);
        assertThat(Ref.of(out).minus(Ref.of(a).star(Ref.of(a), q).times(3, 0)).norm())
                .isLessThan(1e-13 * a.norm() * a.norm());
    }

    @Property(seed = "4", tries = 200)
    void keptFactorsSolveAgainAndAgain(@ForAll long seed) {
        Setting s = Setting.inDoublePrecision(seed);
        int n = s.random.nextInt(10) == 0 ? 90 : s.size();
        Tensor a = s.tensor(n, n);
        Operand operand = s.star.prepare(a);
        for (int round = 0; round < 2; round++) {
            Tensor b = s.tensor(n, s.size()), x = s.tensor(n, b.columns());
            operand.solveInto(b, x);

            assertThat(Ref.of(a)
                            .star(Ref.of(x), s.q)
                            .minus(Ref.of(b).project(s.q))
                            .norm())
                    .isLessThan(1e-14 * (a.norm() * x.norm() + b.norm()));
        }
        assertThat(operand.status()).hasSize(s.p).containsOnly(SliceStatus.OK);
    }

    @Test
    void aBadSliceSparesTheOthers() {
        Tensor a = Tensor.wrap(new double[] {2e-90, 0, 0, 4e-90, 1, 2, 2, 4, 1, 0, 0, Double.NaN, 0, 1, 1, 0}, 2, 2, 4);
        Tensor b = Tensor.wrap(new double[] {2, 8}, 2, 1, 1).broadcast(Mode.THREE, 4), x = ops.scale(b, 0);

        assertThat(ops.facewiseSolveInto(a, b, x))
                .containsExactly(SliceStatus.OK, SliceStatus.SINGULAR, SliceStatus.NOT_FINITE, SliceStatus.OK);
        assertThat(x.get(1, 0, 0)).isCloseTo(2e90, within(1e75));
        assertThat(x.get(0, 0, 1) + x.get(0, 0, 2)).isNaN();
        assertThat(x.slice(3).toDoubleArray()).containsExactly(8, 2);
        assertThat(ops.facewiseSingularValuesInto(a, x).get(2)).isEqualTo(SliceStatus.NOT_FINITE);
        assertThat(x.slice(1).toDoubleArray()).containsExactly(new double[] {5, 0}, within(1e-14));
    }

    @Test
    void aSingularOperandWritesNothingAndNamesItsSlice() {
        Tensor a = Tensor.wrap(new double[] {0, 1, 1, 0, 1, 2, 2, 4}, 2, 2, 2);
        Tensor b = Tensor.wrap(new double[] {2, 8, 1, 2}, 2, 1, 2), x = ops.scale(b, 0);
        Operand operand = StarAlgebra.of(Transform.identity(2, 2), arena).prepare(a);

        assertThatThrownBy(() -> operand.solveInto(b, x)).hasMessageContaining("slice 1 is singular");
        assertThat(x.norm()).isZero();
        assertThat(operand.status()).containsExactly(SliceStatus.OK, SliceStatus.SINGULAR);
        assertThat(operand.leastSquares(b).toDoubleArray())
                .containsExactly(new double[] {8, 2, 0.2, 0.4}, within(1e-15));
    }

    @Property(seed = "5", tries = 100)
    void singularValuesComeWithoutVectors(@ForAll long seed) {
        Setting s = new Setting(seed);
        Tensor a = s.tensor();
        double[][] expected = Ref.of(a).tubes(s.q.adjoint()).values(), found = s.star.singularValues(a);

        for (int k = 0; k < s.p; k++) {
            assertThat(found[k])
                    .containsExactly(
                            Arrays.copyOf(expected[k], Math.min(a.rows(), a.columns())),
                            within(s.tolerance * a.norm()));
        }
    }

    @Property(seed = "6", tries = 200)
    void sumsAndMeansAreProductsWithOnes(@ForAll long seed, @ForAll Mode mode) {
        Setting s = new Setting(seed);
        Tensor a = s.tensor();
        Ref sum = Ref.of(a.range(mode, 0, 1));
        for (int i = 1; i < a.size(mode); i++) {
            sum = sum.plus(Ref.of(a.range(mode, i, i + 1)));
        }

        s.assertClose(ops.sum(a, mode), sum);
        s.assertClose(ops.mean(a, mode), sum.times(1.0 / a.size(mode), 0));
    }

    @Property(seed = "7", tries = 100)
    void bytesAndShortsFillAnyTensor(@ForAll long seed, @ForAll boolean unsigned) {
        Setting s = new Setting(seed);
        Tensor a = s.tensor(s.random.nextInt(20) == 0 ? 9000 : s.size(), s.random.nextInt(3) + 1);
        byte[] bytes = new byte[(int) a.elementCount()];
        short[] shorts = new short[bytes.length];
        double[] fromBytes = new double[bytes.length], fromShorts = new double[bytes.length];
        for (int i = 0; i < bytes.length; i++) {
            shorts[i] = (short) s.random.nextInt();
            bytes[i] = (byte) shorts[i];
            fromBytes[i] = unsigned ? Byte.toUnsignedInt(bytes[i]) : bytes[i];
            fromShorts[i] = unsigned ? Short.toUnsignedInt(shorts[i]) : shorts[i];
        }

        assertThat(Setting.distance(a.copyFrom(bytes, unsigned), Tensor.wrap(fromBytes, a.rows(), a.columns(), s.n3)))
                .isZero();
        assertThat(Setting.distance(a.copyFrom(shorts, unsigned), Tensor.wrap(fromShorts, a.rows(), a.columns(), s.n3)))
                .isZero();
    }

    @Test
    void wrongShapesAreNamed() {
        StarAlgebra star = StarAlgebra.of(Transform.tProduct(8), arena);
        Tensor a = Tensor.wrap(new float[32], 2, 2, 8), hat = Tensor.allocate(arena, ElementType.COMPLEX64, 2, 2, 4);

        assertThatThrownBy(() -> Tensor.wrap(new double[5], 2, 2, 1))
                .hasMessageContaining("takes 4 numbers, but the array has 5");
        assertThatThrownBy(() -> a.copyFrom(new byte[3], true)).hasMessageContaining("takes 32 numbers");
        assertThatThrownBy(() -> star.forwardInto(a, hat)).hasMessageContaining("out must be 2x2x8 COMPLEX64");
        assertThatThrownBy(() -> star.backInto(hat, a)).hasMessageContaining("has 8 slices");
        assertThatThrownBy(() -> star.multiplyInto(a, a, a)).hasMessageContaining("overlaps");
        assertThatThrownBy(() -> star.prepare(a).solveInto(a, hat)).hasMessageContaining("out must be 2x2x8 FLOAT32");
    }

    @Test
    void anyExecutorGivesTheSameBitsAndCannotBlockACall() throws Exception {
        Tensor a = Ref.random(90, 90, 12, false, new Random(1)).tensor(ElementType.FLOAT64);
        double[] expected = reconstruction(a, Execution.onThreads(1));
        AtomicInteger offered = new AtomicInteger();
        Executor rejecting = _ -> {
            offered.incrementAndGet();
            throw new RejectedExecutionException();
        };
        try (ExecutorService one = Executors.newSingleThreadExecutor()) {
            for (Executor executor : List.of(one, rejecting, (Executor) Runnable::run)) {
                Execution execution = Execution.onThreads(3).withExecutor(executor);
                assertThat(one.submit(() -> reconstruction(a, execution)).get(2, TimeUnit.MINUTES))
                        .isEqualTo(expected);
                assertThat(reconstruction(a, execution)).isEqualTo(expected);
            }
        }
        assertThat(offered).hasPositiveValue();
    }

    private double[] reconstruction(Tensor a, Execution execution) {
        return StarAlgebra.of(Transform.fitted(a, 8, execution), arena, execution)
                .svd(a, Truncation.rank(20))
                .reconstruct()
                .toDoubleArray();
    }
}
