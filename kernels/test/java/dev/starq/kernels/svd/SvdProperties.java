package dev.starq.kernels.svd;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Element;
import dev.starq.kernels.Stored;
import dev.starq.kernels.Stored.Layout;
import dev.starq.kernels.Workers;
import dev.starq.testkit.Mat;
import dev.starq.testkit.PlainJacobi;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;

class SvdProperties {

    /** On both sides of the padding, the panels and the limits of the lane route. */
    @Provide
    Arbitrary<Integer> sizes() {
        return Arbitraries.of(1, 2, 3, 4, 7, 8, 9, 16, 17, 24, 25, 33, 47, 64, 65, 70);
    }

    @Provide
    Arbitrary<Double> scales() {
        return Arbitraries.of(1.0, 1e200, 1e-200, 1e300, 1e-290);
    }

    @Property(seed = "1", tries = 700)
    void meetsLapacksRatios(
            @ForAll Element element,
            @ForAll Spectrum spectrum,
            @ForAll("sizes") int rows,
            @ForAll("sizes") int cols,
            @ForAll("scales") double scale,
            @ForAll long seed) {
        Random random = new Random(seed);
        int size = Math.min(rows, cols), mode = random.nextInt(3), rank = mode == 0 ? 1 + random.nextInt(size) : size;
        double factor = element.isSingle() ? Math.pow(scale, 0.07) : scale;
        double[] values = spectrum.values(size);
        Mat a = Mat.withValues(rows, cols, values, element.parts() == 2, random).times(factor);
        Layout layout = Stored.anyLayout(random);

        Svd svd = Svd.of(
                        Stored.of(element, layout, List.of(a)),
                        mode == 2 ? rows : rank,
                        mode == 2 ? cols : rank,
                        layout,
                        1)
                .getFirst()
                .assertContract();

        for (int j = 0; j < rank; j++) {
            assertThat(svd.values()[j] / factor).isCloseTo(values[j], within(Svd.THRESHOLD * size * svd.eps()));
        }
    }

    @Property(seed = "5", tries = 400)
    void structuredMatricesMeetTheContract(@ForAll long seed) {
        SvdTrial.run(seed, 90);
    }

    /** Gram matrices whose errors add up, a column that waits for a later level, and pivots that tie after scaling. */
    @Example
    void rareCasesOfTheSoakMeetTheContract() {
        LongStream.of(
                        -7811087113903964702L,
                        4730786849876056887L,
                        8046068930720732243L,
                        2915359713133427402L,
                        6765397313959060589L)
                .forEach(seed -> SvdTrial.run(seed, SvdSoak.MAX_SIDE));
    }

    @Property(seed = "6", tries = 25)
    void largeStructuredMatricesMeetTheContract(@ForAll long seed) {
        SvdTrial.run(seed, 300);
    }

    @Property(seed = "2", tries = 60)
    void gradedColumnsKeepEveryValueAccurate(@ForAll boolean complex, @ForAll("sizes") int size, @ForAll long seed) {
        Random random = new Random(seed);
        double[] scales = new double[size];
        for (int j = 0; j < size; j++) {
            scales[j] = Math.pow(1e-12, (double) j / Math.max(1, size - 1));
            int other = random.nextInt(j + 1);
            double swapped = scales[other];
            scales[other] = scales[j];
            scales[j] = swapped;
        }
        int rows = size + random.nextInt(3) * 5;
        double[] mild = random.doubles(size, 1, 3).toArray();
        Mat a = Mat.withValues(rows, size, mild, complex, random).times(Mat.diagonal(scales));
        double[] expected = PlainJacobi.values(a);

        for (Mat input : List.of(a, a.adjoint())) {
            double[] values = Svd.thin(input, complex ? Element.COMPLEX128 : Element.FLOAT64)
                    .assertContract()
                    .values();
            for (int j = 0; j < size; j++) {
                assertThat(values[j] / expected[j]).isCloseTo(1, within(1e-12));
            }
        }
    }

    @Property(seed = "3", tries = 40)
    void aSliceGivesTheSameBitsAloneAndInABatchOnTwoThreads(
            @ForAll Element element,
            @ForAll("sizes") int rows,
            @ForAll("sizes") int cols,
            @ForAll @IntRange(min = 1, max = 70) int count) {
        Random random = new Random(count);
        int size = Math.min(rows, cols), rank = 1 + random.nextInt(size);
        List<Mat> slices = Stream.generate(() ->
                        Mat.random(rows, cols, element.parts() == 2, random).times(random.nextInt(5)))
                .limit(count)
                .toList();

        List<Svd> together = Svd.of(Stored.of(element, Layout.PACKED, slices), rank, rank, Layout.PACKED, 2);

        for (int i = 0; i < count; i += 7) {
            Svd alone = Svd.of(slices.get(i), element, rank).assertContract();
            assertThat(together.get(i).u().re).isDeepEqualTo(alone.u().re);
            assertThat(together.get(i).v().re).isDeepEqualTo(alone.v().re);
            assertThat(together.get(i).values()).isEqualTo(alone.values());
        }
    }

    @Property(seed = "4", tries = 150)
    void rightVectorsLeaveTheOptimalResidual(
            @ForAll boolean complex,
            @ForAll Spectrum spectrum,
            @ForAll Layout layout,
            @ForAll("sizes") int cols,
            @ForAll("scales") double scale,
            @ForAll long seed) {
        Random random = new Random(seed);
        int height = 1 + random.nextInt(random.nextBoolean() ? 12 : 500), p = 1 + random.nextInt(cols);
        double[] values = spectrum.values(Math.min(3 * height, cols));
        Mat x = Mat.withValues(3 * height, cols, values, complex, random);
        Element element = complex ? Element.COMPLEX128 : Element.FLOAT64;
        List<Mat> blocks = Stream.of(0, 1, 2)
                .map(b -> x.transpose()
                        .columns(b * height, (b + 1) * height)
                        .transpose()
                        .times(scale))
                .toList();
        Batch out = Stored.blank(element, Layout.HEAP, cols, p, 1);

        RightVectors.compute(Stored.of(element, layout, blocks), out, Workers.of(2));

        Mat v = Stored.read(out, 0);
        double optimal = 0;
        for (int j = p; j < values.length; j++) {
            optimal = Math.hypot(optimal, values[j]);
        }
        assertThat(v.orthogonalityDefect()).isLessThan(Svd.THRESHOLD * cols * Math.ulp(1.0));
        assertThat(x.minus(x.times(v).times(v.adjoint())).norm())
                .isCloseTo(optimal, within(1e-8 * optimal + 1e-13 * x.norm()));
    }
}
