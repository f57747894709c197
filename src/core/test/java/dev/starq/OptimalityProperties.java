package dev.starq;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.starq.testkit.Mat;
import dev.starq.testkit.PlainJacobi;
import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/** The paper's theorems on the star-Q SVD and SVDII. */
class OptimalityProperties {

    private static final double SLACK = 1e-12;

    @Property(seed = "1", tries = 150)
    void theSvdFactorsTheProjection(@ForAll long seed, @ForAll boolean full) {
        Setting s = new Setting(seed);
        Tensor a = s.tensor();
        TensorSvd svd = s.star.svd(a, full ? Truncation.full() : Truncation.thin());
        Ref projection = Ref.of(a).project(s.q), hat = Ref.of(a).tubes(s.q.adjoint());

        s.assertClose(svd.reconstruct(), projection);
        s.assertClose(s.star.multiply(s.star.multiply(svd.u(), svd.s()), s.star.transpose(svd.v())), projection);
        s.assertClose(
                s.star.multiply(s.star.transpose(svd.v()), svd.v()),
                s.star.identity(s.type, full ? a.columns() : svd.rank()));
        for (int k = 0; k < s.p; k++) {
            Mat left = Ref.matrix(svd.leftVectors(k)).columns(0, svd.rank()),
                    right = Ref.matrix(svd.rightVectors(k)).columns(0, svd.rank());
            assertThat(left.times(Mat.diagonal(svd.singularValues(k)))
                            .times(right.adjoint())
                            .minus(hat.get(k))
                            .norm())
                    .isLessThan(s.tolerance * a.norm());
        }
    }

    @Property(seed = "2", tries = 200)
    void eckartYoungSplitsTheError(@ForAll long seed, @ForAll boolean global, @ForAll boolean scaled) {
        Setting s = Setting.inDoublePrecision(seed);
        Tensor a = s.tensor();
        StarAlgebra star = scaled ? Setting.algebra(s.transform.scaled(-7)) : s.star;
        TensorSvd svd =
                star.svd(a, global ? Truncation.energy(s.random.nextDouble(0.05, 1)) : Truncation.rank(rank(s, a)));
        double[][] values = Ref.of(a).tubes(s.q.adjoint()).values();
        double tail = 0, norm = Ref.of(a).norm();
        for (int k = 0; k < s.p; k++) {
            tail = Arrays.stream(values[k]).skip(svd.multirank()[k]).reduce(tail, Math::hypot);
        }

        assertThat(svd.error().truncation()).isCloseTo(tail / norm, within(SLACK));
        assertThat(svd.error().projection())
                .isCloseTo(Ref.of(a).minus(Ref.of(a).project(s.q)).norm() / norm, within(SLACK));
        assertThat(svd.error().relative()).isCloseTo(Setting.distance(a, svd.reconstruct()) / norm, within(SLACK));
    }

    @Property(seed = "3", tries = 200)
    void aTinyErrorIsStillTheMeasuredOne(@ForAll long seed, @ForAll boolean global) {
        Setting s = new Setting(seed);
        Tensor exact = s.star.multiply(s.tensor(s.size() + 2, 2), s.tensor(2, s.size() + 2));
        double noise = Math.pow(10, -s.random.nextInt(17));
        Tensor a = s.ops.add(exact, s.ops.scale(s.tensor(exact.rows(), exact.columns()), noise));

        TensorSvd svd = s.star.svd(a, global ? Truncation.energy(1 - noise / 2) : Truncation.rank(2));

        double measured = Setting.distance(a, svd.reconstruct()) / a.norm();
        double allowed = s.type.element.isSingle() ? 1e-4 * measured + 1e-6 : 1e-6 * measured + 1e-13;
        assertThat(svd.error().relative()).isCloseTo(measured, within(allowed));
    }

    @Property(seed = "4")
    void eckartYoungBeatsRandomAndNearbyRivals(@ForAll long seed) {
        Setting s = Setting.inDoublePrecision(seed);
        Tensor a = s.tensor();
        int k = rank(s, a);
        TensorSvd svd = s.star.svd(a, Truncation.rank(k));
        double best = Setting.distance(a, svd.reconstruct());
        Ref x = Ref.of(s.star.multiply(svd.u(), svd.s())), y = Ref.of(s.star.transpose(svd.v()));

        for (double step : new double[] {10, 1e-2, 1e-4, -1e-4}) {
            Ref rival = x.plus(Ref.random(a.rows(), k, s.n3, true, s.random).times(step, 0))
                    .star(
                            y.plus(Ref.random(k, a.columns(), s.n3, true, s.random)
                                    .times(step, 0)),
                            s.q);
            assertThat(Ref.of(a).minus(rival).norm()).isGreaterThan(best - SLACK);
        }
    }

    /** Under U3, the slices' norms are the singular values of the mode-3 unfolding, so the rest is their tail. */
    @Property(seed = "5")
    void underU3TheProjectionErrorIsTheTailOfTheUnfolding(@ForAll long seed) {
        Setting s = Setting.inDoublePrecision(seed);
        Tensor a = s.tensor(s.size(), 1 + s.random.nextInt(4));
        int n1 = a.rows();
        Mat unfolding = Mat.of(
                s.n3,
                n1 * a.columns(),
                (k, c) -> a.get(c % n1, c / n1, k),
                (k, c) -> a.getImaginary(c % n1, c / n1, k));
        double[] values = Arrays.copyOf(PlainJacobi.values(unfolding), s.n3);
        StarAlgebra fitted = Setting.algebra(Transform.fitted(a, s.p));

        for (int k = 0; k < s.p; k++) {
            assertThat(fitted.forward(a).slice(k).norm()).isCloseTo(values[k], within(SLACK * a.norm()));
        }
        assertThat(fitted.svd(a, Truncation.rank(1)).error().projection())
                .isCloseTo(Arrays.stream(values).skip(s.p).reduce(0, Math::hypot) / a.norm(), within(SLACK));
    }

    @Property(seed = "6")
    void u3HasTheLeastProjectionError(@ForAll long seed) {
        Setting s = Setting.inDoublePrecision(seed);
        Tensor a = s.tensor();
        Transform fitted = Transform.fitted(a, s.p);
        Mat q = Ref.matrix(fitted.matrix(Arena.ofAuto()));
        double least = Ref.of(a).minus(Ref.of(a).project(q)).norm();
        Tensor nudged = Ref.tensor(q.plus(Mat.random(s.n3, s.p, true, s.random).times(1e-3)), true);
        Mat nearby = Ref.matrix(Matrices.orthonormalise(nudged));

        for (Mat rival : new Mat[] {s.q, nearby}) {
            assertThat(Ref.of(a).minus(Ref.of(a).project(rival)).norm()).isGreaterThan(least - SLACK);
        }
    }

    @Property(seed = "7")
    void svdiiKeepsTheFewestLargestValuesThatReachTheEnergy(@ForAll long seed) {
        Setting s = Setting.inDoublePrecision(seed);
        Tensor a = s.tensor();
        double energy = s.random.nextDouble(0.05, 1);
        double[] squares = sortedSquares(Ref.of(a).tubes(s.q.adjoint()));
        double total = Arrays.stream(squares).sum();

        TensorSvd svd = s.star.svd(a, Truncation.energy(energy));

        int cut = squares.length - (int) svd.implicitRank();
        double lost = Arrays.stream(squares).limit(cut).sum();
        int pair = s.transform.isDft() && !s.type.isComplex() ? 2 : 1;
        assertThat(Math.pow(svd.error().truncation() * a.norm(), 2)).isCloseTo(lost, within(SLACK * total));
        assertThat(total - lost).isGreaterThanOrEqualTo(energy * total);
        assertThat(total - lost - pair * squares[cut]).isLessThan(energy * total);
    }

    @Property(seed = "8")
    void svdiiIsNoWorseThanTheSvd(@ForAll long seed) {
        Setting s = Setting.inDoublePrecision(seed);
        Tensor a = s.tensor();
        TensorSvd svd = s.star.svd(a, Truncation.rank(rank(s, a)));
        double share = 1
                - Math.pow(
                        svd.error().truncation() * a.norm() / s.star.project(a).norm(), 2);

        TensorSvd global = s.star.svd(a, Truncation.energy(share * (1 - SLACK)));

        assertThat(global.error().relative()).isLessThan(svd.error().relative() + 1e-6);
        // A conjugate pair cannot be split, which may cost one value more.
        assertThat(global.implicitRank()).isLessThanOrEqualTo(svd.implicitRank() + (s.transform.isDft() ? 1 : 0));
    }

    @Property(seed = "9")
    void theSvdIsNoWorseThanTheHosvd(@ForAll long seed) {
        Setting s = Setting.inDoublePrecision(seed);
        Tensor a = s.tensor();
        int k1 = 1 + s.random.nextInt(a.rows()), k2 = 1 + s.random.nextInt(a.columns());
        Tucker hosvd = s.ops.hosvd(a, k1, k2, s.p);

        TensorSvd svd = Setting.algebra(Transform.fitted(a, s.p)).svd(a, Truncation.rank(Math.min(k1, k2)));

        assertThat(hosvd.error().relative())
                .isCloseTo(Setting.distance(a, hosvd.reconstruct()) / a.norm(), within(SLACK));
        assertThat(hosvd.storage()).isEqualTo(k1 * k2 * s.p + a.rows() * k1 + a.columns() * k2 + s.n3 * s.p);
        assertThat(svd.error().relative()).isLessThan(hosvd.error().relative() + SLACK);
    }

    @Property(seed = "10")
    void withoutProjectionTheSvdIsNoWorseThanTheMatrixSvd(@ForAll long seed) {
        Setting s = Setting.inDoublePrecision(seed);
        Tensor a = s.tensor();
        int k = rank(s, a), n1 = a.rows();
        Mat stacked = Mat.of(
                n1 * s.n3,
                a.columns(),
                (i, j) -> a.get(i % n1, j, i / n1),
                (i, j) -> a.getImaginary(i % n1, j, i / n1));
        Tucker matrix = s.ops.stackedSvd(a, k);

        TensorSvd svd = Setting.algebra(Transform.random(s.n3, s.n3, seed)).svd(a, Truncation.rank(k));

        assertThat(matrix.error().relative())
                .isCloseTo(
                        Arrays.stream(PlainJacobi.values(stacked)).skip(k).reduce(0, Math::hypot) / a.norm(),
                        within(SLACK));
        assertThat(matrix.storage()).isEqualTo((long) k * (n1 * s.n3 + a.columns()));
        assertThat(svd.error().relative()).isLessThan(matrix.error().relative() + SLACK);
    }

    @Property(seed = "11")
    void theErrorSurfaceMatchesEachDecomposition(@ForAll long seed) {
        Setting s = Setting.inDoublePrecision(seed);
        Tensor a = s.tensor();
        ErrorSurface surface = s.star.errors(a);
        int k = rank(s, a);

        IntStream.rangeClosed(1, s.p).filter(s.transform::canCutAt).forEach(p -> {
            ApproximationError expected = Setting.algebra(s.transform.leading(p))
                    .svd(a, Truncation.rank(k))
                    .error();
            assertThat(surface.at(k, p).truncation()).isCloseTo(expected.truncation(), within(SLACK));
            assertThat(surface.at(k, p).projection()).isCloseTo(expected.projection(), within(SLACK));
            assertThat(surface.at(0, p).relative()).isCloseTo(1, within(SLACK));
        });
    }

    @Property(seed = "12")
    void someSlicesAreThoseOfTheWholeReconstruction(@ForAll long seed) {
        Setting s = new Setting(seed);
        TensorSvd svd = s.star.svd(s.tensor(), Truncation.energy(0.7));
        int from = s.random.nextInt(s.n3), to = s.random.nextInt(from, s.n3) + 1;

        s.assertClose(svd.reconstruct(from, to), svd.reconstruct().range(Mode.THREE, from, to));
        s.assertClose(svd.reconstructSlice(from), svd.reconstruct().slice(from));
        s.assertClose(s.star.multiply(s.star.multiply(svd.u(), svd.s()), s.star.transpose(svd.v())), svd.reconstruct());
    }

    private static int rank(Setting s, Tensor a) {
        return 1 + s.random.nextInt(Math.min(a.rows(), a.columns()));
    }

    private static double[] sortedSquares(Ref hat) {
        return Arrays.stream(hat.values())
                .flatMapToDouble(Arrays::stream)
                .map(x -> x * x)
                .sorted()
                .toArray();
    }
}
