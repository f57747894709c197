package dev.starq;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.starq.testkit.Mat;
import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.Random;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/** Slices that are ruled out unseen change no truncation. */
class ScreeningProperties {

    private static final int SLICES = 14;

    @Property(seed = "1", tries = 150)
    void anEnergyTargetKeepsWhatSortingAllValuesWould(@ForAll long seed) {
        Random random = new Random(seed * 0x9e3779b97f4a7c15L);
        int side = 2 + random.nextInt(12);
        double[][] values = new double[SLICES][side];
        for (double[] slice : values) {
            // From flat to nearly rank one, and from strong to faint, in no order.
            double size = Math.pow(10, -3 * random.nextDouble()), decay = Math.pow(10, -random.nextDouble(0.001, 0.5));
            Arrays.setAll(slice, j -> size * Math.pow(decay, j));
        }
        double loss = Math.pow(10, -random.nextDouble(0.3, 6));

        TensorSvd svd = star().svd(withValues(values, random), Truncation.energy(1 - loss));

        double[] squares = Arrays.stream(values)
                .flatMapToDouble(Arrays::stream)
                .map(x -> x * x)
                .sorted()
                .toArray();
        double whole = Arrays.stream(squares).sum(), lost = 0;
        int cut = 0;
        while (lost + squares[cut] <= loss * whole) {
            lost += squares[cut++];
        }
        double least = squares[cut];
        assertThat(svd.multirank())
                .isEqualTo(Arrays.stream(values)
                        .mapToInt(slice -> (int)
                                Arrays.stream(slice).filter(x -> x * x >= least).count())
                        .toArray());
        assertThat(svd.error().relative()).isCloseTo(Math.sqrt(lost / whole), within(1e-9));
    }

    @Example
    void faintSlicesAreNeverDecomposed() {
        double[][] values = new double[SLICES][8];
        for (int k = 0; k < SLICES; k++) {
            double size = k % 7 == 3 ? 1 : 1e-3;
            Arrays.setAll(values[k], j -> size / (j + 1));
        }
        try (Scratch scratch = new Scratch(Execution.onThreads(1))) {
            Spectrum data = Transformed.of(withValues(values, new Random(1)), star().transform(), scratch);

            assertThat(Arrays.stream(new Screening(data, 0.02).values()).filter(slice -> slice.length > 0))
                    .hasSize(2);
        }
    }

    private static StarAlgebra star() {
        return StarAlgebra.of(Transform.identity(SLICES, SLICES), Arena.ofAuto());
    }

    private static Tensor withValues(double[][] values, Random random) {
        int side = values[0].length;
        Tensor a = Tensor.allocate(Arena.ofAuto(), ElementType.FLOAT64, side + 3, side, SLICES);
        for (int k = 0; k < SLICES; k++) {
            a.slice(k).copyFrom(Ref.tensor(Mat.withValues(side + 3, side, values[k], false, random), false));
        }
        return a;
    }
}
