package dev.starq.codec;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/** Each part against its definition. */
class PartsProperties {
    /** The analysis filters of Cohen, Daubechies and Feauveau, from the middle outward, with the gain sqrt(2). */
    private static final double[]
            LOW = {0.852698679009, 0.377402855613, -0.110624404418, -0.023849465020, 0.037828455507},
            HIGH = {0.788485616406, -0.418092273222, -0.040689417609, 0.064538882629};

    @Property(seed = "1")
    void theRangeCoderReturnsItsBitsNearTheirEntropy(@ForAll long seed) {
        Random random = new Random(seed);
        int[] chances = IntStream.range(0, random.nextInt(5000))
                .map(_ -> random.nextBoolean() ? random.nextInt(1, 65536) : random.nextBoolean() ? 1 : 65535)
                .toArray();
        boolean[] bits = new boolean[chances.length];
        RangeEncoder encoder = new RangeEncoder();
        double entropy = 0;
        for (int i = 0; i < bits.length; i++) {
            bits[i] = encoder.bit(chances[i], random.nextInt(50) == 0 || random.nextInt(65536) < chances[i]);
            entropy -= Math.log((bits[i] ? chances[i] : 65536 - chances[i]) / 65536.0) / Math.log(2);
        }
        byte[] bytes = encoder.finish();

        RangeDecoder decoder = new RangeDecoder(bytes, 0, bytes.length);
        boolean[] back = new boolean[bits.length];
        for (int i = 0; i < bits.length; i++) {
            back[i] = decoder.bit(chances[i], false);
        }
        decoder.finish();
        assertThat(back).isEqualTo(bits);
        assertThat((double) bytes.length).isLessThan(entropy / 8 + 2);
    }

    @Property(seed = "2")
    void anyMagnitudeSurvivesAnyExpectation(@ForAll long seed) {
        Random random = new Random(seed);
        long[] values = LongStream.range(0, 300)
                .map(_ -> random.nextLong() >>> random.nextInt(3, 64))
                .toArray();
        int[] levels = IntStream.range(0, 300)
                .map(_ -> Magnitudes.level(Math.scalb(random.nextFloat(), random.nextInt(-30, 90))))
                .toArray();
        RangeEncoder encoder = new RangeEncoder();
        Magnitudes writer = new Magnitudes(), reader = new Magnitudes();
        IntStream.range(0, 300).forEach(i -> writer.code(encoder, levels[i], values[i]));
        byte[] bytes = encoder.finish();

        RangeDecoder decoder = new RangeDecoder(bytes, 0, bytes.length);
        assertThat(IntStream.range(0, 300)
                        .mapToLong(i -> reader.code(decoder, levels[i], 0))
                        .toArray())
                .isEqualTo(values);
    }

    @Property(seed = "3")
    void liftingIsTheFilterBankWithMirroredEdges(@ForAll long seed) {
        Random random = new Random(seed);
        int rows = random.nextInt(1, 40), columns = random.nextInt(1, 40);
        double[] plane = random.doubles((long) rows * columns).toArray(),
                expected = plane.clone(),
                original = plane.clone();
        for (int height = rows, width = columns;
                height * width > 1;
                height = (height + 1) / 2, width = (width + 1) / 2) {
            for (int j = 0; j < width; j++) {
                filter(expected, j * rows, 1, height);
            }
            for (int i = 0; i < height; i++) {
                filter(expected, i, rows, width);
            }
        }

        Wavelet wavelet = new Wavelet(rows, columns);
        wavelet.forward(plane);
        assertThat(plane).containsExactly(expected, within(1e-8));
        wavelet.inverse(plane);
        assertThat(plane).containsExactly(original, within(1e-13));
        assertThat(Subband.ofWavelet(rows, columns).stream()
                        .mapToInt(band -> band.rows * band.columns)
                        .sum())
                .isEqualTo(rows * columns);
    }

    private static void filter(double[] plane, int first, int stride, int count) {
        double[] line = IntStream.range(0, count)
                .mapToDouble(s -> plane[first + s * stride])
                .toArray();
        for (int s = 0; count > 1 && s < count; s++) {
            double[] taps = s % 2 == 0 ? LOW : HIGH;
            double sum = 0;
            for (int t = 1 - taps.length; t < taps.length; t++) {
                int place = Math.floorMod(s + t, 2 * count - 2);
                sum += taps[Math.abs(t)] * line[place < count ? place : 2 * count - 2 - place];
            }
            plane[first + (s / 2 + s % 2 * ((count + 1) / 2)) * stride] = sum;
        }
    }

    @Property(seed = "4")
    void reflectionsAreOrthogonalAndProjectOnTheirDirections(@ForAll long seed) {
        Random random = new Random(seed);
        int length = random.nextInt(1, 30), count = random.nextInt(length + 1), tubes = random.nextInt(1, 600);
        double[][] before = new double[length][], planes = new double[length][];
        Arrays.setAll(before, _ -> random.doubles(tubes).toArray());
        Arrays.setAll(planes, k -> before[k].clone());
        Reflections cosines = Directions.cosines(length, count);

        cosines.forward(planes, Loop.SERIAL);
        for (int j = 0; j < count; j++) {
            double along = 0;
            for (int k = 0; k < length; k++) {
                along += Math.cos(Math.PI * (k + 0.5) * j / length)
                        * Math.sqrt((j == 0 ? 1.0 : 2.0) / length)
                        * before[k][0];
            }
            assertThat(Math.abs(planes[j][0])).isCloseTo(Math.abs(along), within(1e-6));
        }
        assertThat(energy(planes)).isCloseTo(energy(before), within(1e-9));
        cosines.inverse(planes, length, Loop.SERIAL);
        for (int k = 0; k < length; k++) {
            assertThat(planes[k]).containsExactly(before[k], within(1e-13));
        }
    }

    private static double energy(double[][] planes) {
        return Arrays.stream(planes)
                .flatMapToDouble(Arrays::stream)
                .map(value -> value * value)
                .sum();
    }
}
