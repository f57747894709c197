package dev.starq.kernels.fft;

import static java.util.stream.IntStream.range;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.starq.kernels.Twins;
import dev.starq.kernels.pack.Dense;
import java.util.Random;
import java.util.function.Function;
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
        Dense result = Twins.both(start, (gate, x) -> Butterflies.run(gate, stage, x.data, 1, count), x -> {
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
        Twins.withGate(gate -> Butterflies.run(gate, stage, result.data, 1, count));
        int last = start.length(), leg = 2 * stage.lanes;
        assertThat(result.data[last - leg]).isEqualTo(start.data[last - leg] + start.data[last]);
        assertThat(result.data[last]).isEqualTo(start.data[last - leg] - start.data[last]);
    }

    @Property(seed = "22")
    void tapsHaveTheBitsOfTheirTwins(
            @ForAll @IntRange(min = 1, max = 4) int vectors,
            @ForAll @IntRange(min = 1, max = 2) int parts,
            @ForAll boolean mirrored) {
        Dense start = Twins.random(6 * vectors, 1);
        int lanes = vectors * Dense.PAD;
        Function<Dense, LaneTap> tap = memory -> {
            LaneTap made = new LaneTap(memory.data, lanes);
            made.connect(memory.data, parts);
            return made.tie(4 * lanes, 0, 2 * lanes, new double[] {0.3, -0.7, 1.1, 0.9}, 0);
        };

        Dense fed = Twins.both(
                start,
                (gate, out) -> TapIn.feed(gate, tap.apply(out), mirrored),
                out -> TapIn.twin(tap.apply(out), mirrored));
        Dense drawn =
                Twins.both(start, (gate, out) -> TapOut.draw(gate, tap.apply(out)), out -> TapOut.twin(tap.apply(out)));

        double[] x = start.data;
        assertThat(fed.data[0])
                .isCloseTo(x[0] + 0.3 * x[4 * lanes] + 0.7 * (parts - 1) * x[4 * lanes + 1], within(1e-15));
        assertThat(drawn.data[4 * lanes])
                .isCloseTo(0.3 * x[0] + 0.7 * x[lanes] + 1.1 * x[2 * lanes] + 0.9 * x[3 * lanes], within(1e-15));
    }

    @Property(seed = "24")
    void modulationMovesAndTurnsSamples(@ForAll @IntRange(min = 1, max = 4) int vectors) {
        int lanes = vectors * Dense.PAD;
        int[] places = {2, 0, 1};
        double[] from = Twins.random(7 * vectors, 1).data, factors = {0.3, -0.7, 1.1, 0.9, 2, 3};
        Dense result = Twins.both(
                Twins.random(6 * vectors, 1),
                (gate, x) -> Modulation.apply(gate, from, places, factors, x.data, lanes),
                x -> Modulation.twin(from, places, factors, x.data, lanes));
        assertThat(result.data[1]).isCloseTo(0.3 * from[4 * lanes + 1] + 0.7 * from[5 * lanes + 1], within(1e-15));
        assertThat(result.data[5 * lanes]).isCloseTo(3 * from[2 * lanes] + 2 * from[3 * lanes], within(1e-15));
    }
}
