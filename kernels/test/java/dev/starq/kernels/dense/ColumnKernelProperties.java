package dev.starq.kernels.dense;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.starq.kernels.Twins;
import dev.starq.kernels.pack.Dense;
import dev.starq.testkit.Mat;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

/** Each loop gives the textbook result, and the same bits as its twin. */
class ColumnKernelProperties {

    @Property(seed = "1")
    void dotProducts(@ForAll @IntRange(min = 1, max = 140) int vectors, @ForAll @IntRange(min = 1, max = 9) int cols) {
        Dense a = Twins.random(vectors, cols + 1);
        Mat expected = Twins.mat(a).transpose().times(Twins.mat(a));
        double[] dots = new double[cols + Dense.PAD];
        Twins.withGate(gate -> {
            ColumnDots.of(gate, a, 0, 1, cols + 1, a.data, 0, dots);
            for (int j = 1; j <= cols; j++) {
                double dot = Dot.of(gate, a.data, a.at(j), a.data, 0, a.length());
                assertThat(new double[] {dot, dots[j - 1]})
                        .containsExactly(new double[] {expected.re[j][0], expected.re[j][0]}, within(1e-12));
                if (a.length() <= Dot.LONGEST_CHAIN) {
                    assertThat(dot).isEqualTo(Dot.twin(a.data, a.at(j), a.data, 0, a.length()));
                    assertThat(dots[j - 1]).isEqualTo(Dot.chain(a.data, a.at(j), a.data, 0, a.length()));
                }
            }
        });
    }

    @Property(seed = "2")
    void combinations(
            @ForAll @IntRange(min = 1, max = 9) int vectors,
            @ForAll @IntRange(min = 1, max = 8) int cols,
            @ForAll @IntRange(min = 1, max = 2) int parts) {
        Dense a = Twins.random(vectors, cols), x = Twins.random(2, 1), start = Twins.random(vectors, 1);
        Dense result = Twins.both(
                start,
                (gate, y) -> Combination.add(gate, a, 0, 0, cols, x.data, 0, parts, y.data, 0),
                y -> Combination.twin(a, 0, a.length(), 0, cols, x.data, 0, parts, y.data, 0));
        Mat expected = entries(start, parts)
                .plus(entries(a, parts)
                        .times(entries(x, parts).transpose().columns(0, cols).transpose()));
        assertThat(entries(result, parts).minus(expected).norm()).isLessThan(1e-12);
    }

    /** Reads real columns as entries of so many parts. */
    private static Mat entries(Dense a, int parts) {
        return Mat.of(
                a.rows() / parts,
                a.cols(),
                (i, j) -> a.data[a.at(parts * i, j)],
                (i, j) -> parts == 1 ? 0 : a.data[a.at(2 * i + 1, j)]);
    }

    @Property(seed = "3")
    void shearsRotationsAndScalings(@ForAll @IntRange(min = 1, max = 20) int vectors) {
        Dense start = Twins.random(vectors, 2);
        Dense result = new Dense(1).copy(start);
        Dense.add(3, result.data, 0, result.data, result.at(1), result.length());
        Rotation.apply(result.data, 0, result.at(1), result.length(), 1, 0.6, 0.8);
        result.scale(1, 0.3);

        Mat shear = Mat.ofRows(new double[] {1, 3}, new double[] {0, 1});
        Mat rotation = Mat.ofRows(new double[] {0.6, 0.8 * 0.3}, new double[] {-0.8, 0.6 * 0.3});
        assertThat(Twins.mat(result)
                        .minus(Twins.mat(start).times(shear).times(rotation))
                        .norm())
                .isLessThan(1e-13);
    }
}
