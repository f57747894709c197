package dev.starq.kernels.fft;

import static java.util.stream.IntStream.range;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.starq.kernels.Twins;
import dev.starq.kernels.pack.Dense;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

/** Each loop gives the textbook result, and the same bits as its twin. */
class FourierKernelProperties {

    @Property(seed = "10")
    void butterfliesHaveTheBitsOfTheirTwins(
            @ForAll @IntRange(min = 1, max = 6) int half, @ForAll @IntRange(min = 1, max = 3) int span) {
        int radix = half == 6 ? 4 : 2 * half + 1, count = 2 * span;
        Random random = new Random(radix);
        Stage stage = new Stage(
                radix,
                span,
                Dense.PAD,
                random.doubles(99).toArray(),
                random.doubles(99).toArray());
        Dense start = Twins.random(2 * radix * count, 1);
        Dense result = Twins.both(start, (gate, x) -> stage.run(gate, x.data, 1, count), x -> {
            if (radix == 4) {
                ButterflyOfFour.twin(stage, x.data, 1, count);
            } else {
                OddButterfly.twin(stage, x.data, 1, count);
            }
        });

        assertThat(result.data[1])
                .isCloseTo(
                        range(0, radix)
                                .mapToDouble(leg -> start.data[1 + 2 * Dense.PAD * span * leg])
                                .sum(),
                        within(1e-14));
    }

    @Property(seed = "23")
    void butterfliesOfTwoGiveSumsAndDifferences(@ForAll @IntRange(min = 1, max = 9) int count) {
        Stage stage = Stage.ofZeros(2, 1);
        Dense start = Twins.random(8 * count, 1);
        Dense result = Twins.random(8 * count, 1);
        Twins.withGate(gate -> stage.run(gate, result.data, 1, count));
        int last = start.length(), leg = 2 * stage.lanes;
        assertThat(result.data[last - leg]).isEqualTo(start.data[last - leg] + start.data[last]);
        assertThat(result.data[last]).isEqualTo(start.data[last - leg] - start.data[last]);
    }

    @Property(seed = "22")
    void aMixerGathersEntriesFromTheirSamples(
            @ForAll @IntRange(min = 1, max = 4) int vectors, @ForAll Mixer.Form form, @ForAll boolean mirrored) {
        int lanes = vectors * Dense.PAD, step = 2 * lanes;
        Mixer mixer = mixer(lanes, mirrored);
        double[] x = Twins.random(6 * vectors, 1).data;
        double[] entries = Twins.both(
                        Twins.random(4 * vectors, 1),
                        (gate, out) -> mixer.gather(gate, x, 1, 2, out.data, step, form),
                        out -> mixer.gatherTwin(x, 1, 2, out.data, step, form))
                .data;

        // In lane 1, the second entry is (0.3 - 0.7 i) times sample 1, plus (1.1 + 0.9 i) times the conjugate of sample
        // 2.
        int own = step + 1, mirror = 2 * step + 1, at = step + (form == Mixer.Form.PAIRS ? 2 : 1);
        double re = 0.3 * x[own] + 0.7 * x[own + lanes] + (mirrored ? 1.1 * x[mirror] + 0.9 * x[mirror + lanes] : 0);
        double im = 0.3 * x[own + lanes] - 0.7 * x[own] + (mirrored ? 0.9 * x[mirror] - 1.1 * x[mirror + lanes] : 0);
        assertThat(entries[at]).isCloseTo(re, within(1e-15));
        if (form != Mixer.Form.REAL) {
            assertThat(entries[at + (form == Mixer.Form.PAIRS ? 1 : lanes)]).isCloseTo(im, within(1e-15));
        }
    }

    @Property(seed = "24")
    void aMixerAddsEntriesToTheirSamples(
            @ForAll @IntRange(min = 1, max = 4) int vectors,
            @ForAll @IntRange(min = 1, max = 2) int parts,
            @ForAll boolean mirrored) {
        int lanes = vectors * Dense.PAD, step = 2 * lanes;
        Mixer mixer = mixer(lanes, mirrored);
        Dense start = Twins.random(6 * vectors, 1);
        double[] entries = Twins.random(4 * vectors, 1).data;
        double[] samples = Twins.both(
                        start,
                        (gate, out) -> mixer.scatter(
                                gate, out.data, 1, 2, entries, step, parts == 1 ? Mixer.Form.REAL : Mixer.Form.PAIRS),
                        out -> mixer.scatterTwin(out.data, 1, 2, entries, step, parts))
                .data;

        double x = entries[step + parts], y = parts == 1 ? 0 : entries[step + 3];
        int own = step + 1, mirror = 2 * step + lanes + 1;
        assertThat(samples[own]).isCloseTo(start.data[own] + 0.3 * x + 0.7 * y, within(1e-15));
        assertThat(samples[mirror]).isCloseTo(start.data[mirror] - (mirrored ? 0.9 * x + 1.1 * y : 0), within(1e-15));
    }

    /** Returns a table whose last row ties its entry to sample 1, and if it is mirrored to sample 2. */
    private static Mixer mixer(int lanes, boolean mirrored) {
        double[] factors = mirrored
                ? new double[] {9, 9, 9, 9, 2, 3, -1, 0.5, 0.3, -0.7, 1.1, 0.9}
                : new double[] {9, 9, 2, 3, 0.3, -0.7};
        return new Mixer(new int[] {2, 0, 1}, new int[] {1, 0, 2}, factors, lanes);
    }
}
