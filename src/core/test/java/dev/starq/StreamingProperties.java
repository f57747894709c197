package dev.starq;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.lang.foreign.Arena;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** What is done with an SVD once it is fitted: projections, updates and queries. */
class StreamingProperties {

    private final Arena arena = Arena.ofAuto();

    private static TensorSvd anySvd(Setting s, Tensor a) {
        return s.star.svd(
                a,
                switch (s.random.nextInt(3)) {
                    case 0 -> Truncation.full();
                    case 1 -> Truncation.energy(0.6);
                    default -> Truncation.rank(1 + s.random.nextInt(Math.min(a.rows(), a.columns())));
                });
    }

    @Property(seed = "1", tries = 200)
    void aProjectionIsTheProductWithTheLeftVectors(@ForAll long seed) {
        Setting s = new Setting(seed);
        TensorSvd svd = anySvd(s, s.tensor());
        Tensor u = svd.u().range(Mode.TWO, 0, svd.rank()), b = s.tensor(u.rows(), s.size());
        Tensor coefficients = s.tensor(svd.rank(), b.columns()), residual = s.tensor(b.rows(), b.columns());

        svd.projectInto(b, coefficients, residual);

        Ref expected = Ref.of(s.star.transpose(u)).star(Ref.of(b), s.q);
        s.assertClose(coefficients, expected);
        s.assertClose(s.ops.subtract(b, residual), Ref.of(u).star(expected, s.q));
    }

    @Property(seed = "2", tries = 200)
    void withoutTruncationAStreamIsTheSvdOfAllItsSlices(@ForAll long seed, @ForAll boolean keepsV) {
        Setting s = new Setting(seed);
        Tensor a = s.tensor(s.size(), 2 + s.random.nextInt(40));
        StreamingSvd stream = s.star.svd(a.range(Mode.TWO, 0, 1), Truncation.thin()).stream(a.rows(), keepsV);
        for (int from = 1, to; from < a.columns(); from = to) {
            to = Math.min(a.columns(), from + 1 + s.random.nextInt(3));
            stream.update(a.range(Mode.TWO, from, to));
        }
        TensorSvd streamed = stream.snapshot(arena), batch = s.star.svd(a, Truncation.thin());

        for (int k = 0; k < s.p; k++) {
            assertThat(streamed.singularValues(k))
                    .containsExactly(batch.singularValues(k), within(s.tolerance * a.norm()));
        }
        if (keepsV) {
            s.assertClose(streamed.reconstruct(), Ref.of(a).project(s.q));
            assertThat(Ref.matrix(streamed.rightVectors(0)).orthogonalityDefect())
                    .isLessThan(s.tolerance);
        }
    }

    @Property(seed = "3", tries = 200)
    void theErrorOfAStreamIsTheTrueOne(@ForAll long seed, @ForAll boolean forgets) {
        Setting s = Setting.inDoublePrecision(seed);
        Tensor a = s.tensor(s.size(), 4 + s.random.nextInt(40)), weighted = s.ops.scale(a, 1);
        TensorSvd start = s.star.svd(a.range(Mode.TWO, 0, 3), Truncation.energy(0.7));
        StreamingSvd stream = start.stream(Math.max(start.rank(), a.rows() / 3), true);
        for (int j = 3; j < a.columns(); j++) {
            stream.update(a.range(Mode.TWO, j, j + 1), forgets ? 0.9 : 1);
            Tensor old = weighted.range(Mode.TWO, 0, j);
            s.ops.combineInto(forgets ? 0.9 : 1, old, 0, old, old);
        }
        TensorSvd svd = stream.snapshot(arena);

        assertThat(svd.error().norm()).isCloseTo(weighted.norm(), within(1e-12 * a.norm()));
        assertThat(svd.error().relative())
                .isCloseTo(Setting.distance(svd.reconstruct(), weighted) / weighted.norm(), within(1e-7));
    }

    @Test
    @Tag("slow")
    void aLongStreamStaysOrthonormalAndABadSliceChangesNothing() {
        Random random = new Random(1);
        Tensor b = Tensor.allocate(arena, ElementType.FLOAT64, 6, 1, 3).setAll((_, _, _) -> random.nextGaussian());
        StreamingSvd stream = StarAlgebra.of(Transform.tProduct(3), arena).svd(b, Truncation.thin()).stream(3, false);
        for (int update = 0; update < 100_000; update++) {
            stream.update(b.setAll((_, _, _) -> random.nextGaussian()), 0.999);
        }
        Tensor coefficients = Tensor.allocate(arena, b.type(), 3, 1, 3),
                residual = Tensor.allocate(arena, b.type(), 6, 1, 3);
        stream.projectInto(b, coefficients, residual);
        assertThat(Math.hypot(coefficients.norm(), residual.norm())).isCloseTo(b.norm(), within(1e-13));

        double[] before = stream.snapshot(arena).singularValues(1);
        assertThatThrownBy(() -> stream.update(b.setAll((_, _, _) -> Double.NaN)))
                .hasMessageContaining("holds NaN");
        assertThatThrownBy(() -> stream.update(coefficients)).hasMessageContaining("must be real and 6 x m x 3");
        assertThatThrownBy(() -> stream.update(residual, 2)).hasMessageContaining("from 0 to 1");
        assertThat(stream.snapshot(arena).singularValues(1)).isEqualTo(before);
    }

    @Property(seed = "4", tries = 300)
    void tubesAndListedSlicesAreThoseOfTheProductOfTheFactors(@ForAll long seed) {
        Setting s = new Setting(seed);
        Tensor a = s.tensor();
        TensorSvd svd = anySvd(s, a);
        Tensor whole = Ref.of(svd.u())
                .star(Ref.of(svd.s()), s.q)
                .star(Ref.of(s.star.transpose(svd.v())), s.q)
                .tensor(s.type);
        int row = s.random.nextInt(a.rows()), column = s.random.nextInt(a.columns());
        int[] slices = s.random.ints(1 + s.random.nextInt(6), 0, s.n3).toArray();
        Tensor window = whole.range(Mode.ONE, row, a.rows()).range(Mode.TWO, column, a.columns());
        Tensor out = s.store(Ref.random(window.rows(), window.columns(), slices.length, false, s.random));
        double[] tube = new double[s.n3 * (s.type.isComplex() ? 2 : 1)];

        svd.tubeInto(row, column, tube);
        svd.reconstructInto(row, column, slices, out);

        assertThat(tube).containsExactly(whole.tube(row, column).toDoubleArray(), within(s.tolerance * a.norm()));
        assertThat(Ref.of(out)
                        .minus(Ref.of(slices.length, i -> Ref.of(window).get(slices[i])))
                        .norm())
                .isLessThan(s.tolerance * a.norm());
    }

    @Test
    void aVeryLongTubeNeedsNoMatrix() {
        Tensor a = Ref.random(2, 2, 3000, false, new Random(1)).tensor(ElementType.FLOAT64);
        TensorSvd svd = StarAlgebra.of(Transform.tProduct(3000), arena).svd(a, Truncation.thin());
        double[] tube = new double[3000];

        svd.tubeInto(1, 0, tube);

        assertThat(tube).containsExactly(a.tube(1, 0).toDoubleArray(), within(1e-12));
        assertThatThrownBy(() -> svd.tubeInto(2, 0, tube)).hasMessageContaining("the row must be from 0 to 1");
        assertThatThrownBy(() -> svd.tubeInto(0, 0, new double[3])).hasMessageContaining("a tube has 3000 numbers");
    }

    @Test
    void anAssembledSvdDoesNotKnowItsErrorAndTakesAnotherAllocator() {
        Tensor one = Tensor.wrap(new double[] {1}, 1, 1, 1);
        TensorSvd svd = StarAlgebra.of(Transform.dct(1, 1), arena)
                .assemble(one.type(), new int[] {1}, one, new double[] {2}, one);

        assertThat(svd.error().relative()).isNaN();
        assertThat(svd.withError(1, 0.3, 0.4).error().relative()).isEqualTo(0.5);
        try (Arena round = Arena.ofConfined()) {
            assertThat(svd.withAllocator(round).u().segment().scope()).isEqualTo(round.scope());
        }
    }
}
