package dev.starq;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.starq.testkit.Mat;
import java.util.List;
import java.util.stream.IntStream;
import net.jqwik.api.Assume;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/** Truncation by a target error or ratio. */
class TargetProperties {

    @Property(seed = "1", tries = 150)
    void anErrorTargetIsMetWithNoValueToSpare(@ForAll long seed) {
        Setting s = Setting.inDoublePrecision(seed);
        Tensor a = decaying(s);
        double target = s.random.nextDouble(0.01, 0.9),
                least = s.star.svd(a, Truncation.thin()).error().relative();
        if (least > target) {
            assertThatThrownBy(() -> s.star.svd(a, Truncation.relativeError(target)))
                    .hasMessageContaining("p = " + s.p)
                    .hasMessageContaining(String.format("%.6g", least));
            return;
        }

        TensorSvd svd = s.star.svd(a, Truncation.relativeError(target));

        double error = Setting.distance(a, svd.reconstruct()) / a.norm();
        double smallest = IntStream.range(0, s.p)
                .flatMap(k -> IntStream.range(0, svd.multirank()[k]).map(j -> k * 100 + j))
                .mapToDouble(at -> svd.singularValues(at / 100)[at % 100] / a.norm())
                .min()
                .orElseThrow();
        assertThat(error).isLessThanOrEqualTo(target);
        assertThat(Math.hypot(error, smallest * (s.transform.isDft() ? Math.sqrt(2) : 1)))
                .isGreaterThan(target);
    }

    @Property(seed = "2")
    void choosingPForAnErrorStoresLeast(@ForAll long seed) {
        Setting s = Setting.inDoublePrecision(seed);
        Tensor a = decaying(s);
        double target = s.random.nextDouble(0.01, 0.9);
        List<StarAlgebra> feasible = prefixes(s).stream()
                .filter(star -> star.svd(a, Truncation.thin()).error().relative() <= target)
                .toList();
        Assume.that(!feasible.isEmpty());

        TensorSvd chosen = s.star.svd(a, Truncation.relativeError(target).choosingP());

        assertThat(chosen.error().relative())
                .isLessThanOrEqualTo(target)
                .isCloseTo(Setting.distance(a, chosen.reconstruct()) / a.norm(), within(1e-12));
        assertThat(feasible)
                .allSatisfy(star -> assertThat(chosen.storage())
                        .isLessThanOrEqualTo(
                                star.svd(a, Truncation.relativeError(target)).storage()));
    }

    @Property(seed = "3")
    void aRatioTargetIsMetAndChoosingPLosesLeast(@ForAll long seed) {
        Setting s = Setting.inDoublePrecision(seed);
        Tensor a = decaying(s);
        double ratio = s.random.nextDouble(1, 4);
        long perValue = (long) a.rows() + a.columns();
        List<TensorSvd> rivals = prefixes(s).stream()
                .filter(star -> ((star.transform().name().equals("identity") ? 0L : a.slices())
                                                * star.transform().p()
                                        + perValue)
                                * ratio
                        <= a.elementCount())
                .map(star -> star.svd(a, Truncation.compressionRatio(ratio)))
                .toList();
        Assume.that(!rivals.isEmpty());

        TensorSvd chosen = s.star.svd(a, Truncation.compressionRatio(ratio).choosingP());

        assertThat(chosen.compressionRatio()).isGreaterThanOrEqualTo(ratio);
        assertThat(rivals).allSatisfy(rival -> {
            assertThat(rival.compressionRatio()).isGreaterThanOrEqualTo(ratio);
            assertThat(chosen.error().relative()).isLessThan(rival.error().relative() + 1e-12);
            assertThat(rival.error().truncation() < 1e-12
                            || (rival.storage() + 2 * perValue) * ratio > a.elementCount())
                    .isTrue();
        });
    }

    @Property(seed = "4")
    void underAGeneralMTheErrorIsMeasuredAndStillMeetsItsTarget(@ForAll long seed) {
        Setting s = Setting.inDoublePrecision(seed);
        Assume.that(s.n3 > 1);
        Mat m = Mat.withValues(s.n3, s.n3, s.random.doubles(s.n3, 0.1, 3).toArray(), s.type.isComplex(), s.random);
        Tensor a = decaying(s);

        TensorSvd svd = Setting.algebra(Transform.invertible(Ref.tensor(m, s.type.isComplex())))
                .svd(a, Truncation.relativeError(0.5).choosingP());

        assertThat(svd.transform().isOrthogonal()).isFalse();
        assertThat(svd.error().relative())
                .isLessThanOrEqualTo(0.5)
                .isCloseTo(Setting.distance(a, svd.reconstruct()) / a.norm(), within(1e-12));
    }

    /** Mostly within the transform's columns, so that targets are in reach. */
    private static Tensor decaying(Setting s) {
        Tensor seen = s.star.project(s.tensor(4 + s.size(), 4 + s.size()));
        return s.ops.add(seen, s.ops.scale(s.tensor(seen.rows(), seen.columns()), 0.05));
    }

    private static List<StarAlgebra> prefixes(Setting s) {
        return IntStream.rangeClosed(1, s.p)
                .filter(s.transform::canCutAt)
                .mapToObj(p -> Setting.algebra(s.transform.leading(p)))
                .toList();
    }
}
