package dev.starq.kernels.eigen;

import static java.util.stream.IntStream.range;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.starq.kernels.Twins;
import dev.starq.kernels.Workers;
import dev.starq.kernels.jit.Platform;
import dev.starq.kernels.pack.Dense;
import dev.starq.testkit.Mat;
import java.util.Arrays;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

/** The eigensolver and its kernels, against definitions. */
class EigenProperties {

    @Property(seed = "4")
    void countsTheKnownEigenvaluesOfTheSecondDifference(@ForAll @IntRange(min = 1, max = 700) int size) {
        double[] diagonal = new double[size], coupling = new double[size];
        Arrays.fill(diagonal, 0.5);
        Arrays.fill(coupling, 1, size, -1 / 16.0);
        double[] shifts = new Random(size).doubles(SturmCount.SHIFTS).toArray();
        double[] expected = new double[SturmCount.SHIFTS], counts = new double[SturmCount.SHIFTS];
        for (int lane = 0; lane < shifts.length; lane++) {
            for (int k = 1; k <= size; k++) {
                expected[lane] += 0.5 - Math.cos(k * Math.PI / (size + 1)) / 2 < shifts[lane] ? 1 : 0;
            }
        }

        Twins.withGate(gate -> SturmCount.countBelow(gate, diagonal, coupling, size, shifts, counts));
        assertThat(counts).isEqualTo(expected);
        Arrays.setAll(counts, lane -> SturmCount.twin(diagonal, coupling, size, shifts[lane]));
        assertThat(counts).isEqualTo(expected);
    }

    @Property(seed = "2")
    void theHermitianProductReadsOnlyTheLowerTriangle(
            @ForAll @IntRange(min = 1, max = 2) int parts,
            @ForAll @IntRange(min = 2, max = 70) int size,
            @ForAll long seed) {
        Random random = new Random(seed);
        int first = random.nextInt(size);
        Mat half = Mat.random(size, size, parts == 2, random),
                g = half.plus(half.adjoint()),
                any = Mat.random(size, 1, parts == 2, random);
        Mat x = Mat.of(size, 2, (i, _) -> i < first ? 0 : any.re[i][0], (i, _) -> i < first ? 0 : any.im[i][0]);
        Dense lower = lowerTriangle(g, parts), vectors = Twins.dense(x, parts), y = new Dense(parts).reset(size, 1);
        vectors.pairWithI(0);
        HermitianProduct.prepare(lower, 0);

        Twins.withGate(gate -> new HermitianProduct(gate).multiply(lower, first, vectors, 0, y.data, 0));

        Mat difference = Twins.mat(y).minus(g.times(x.columns(0, 1)));
        assertThat(difference.transpose().columns(first, size).norm()).isLessThan(1e-12);
        if (Platform.VECTOR) {
            double[][] ours = new double[2][2 * size + 16], theirs = new double[2][2 * size + 16];
            HermitianProduct.Vectors.run(lower, 0, vectors.data, 0, 0, ours[0], 0, ours[1]);
            HermitianProduct.twin(lower, 0, vectors.data, 0, 0, theirs[0], 0, theirs[1]);
            assertThat(ours[0]).containsExactly(theirs[0], within(0.0));
            assertThat(Arrays.copyOf(ours[1], size)).isEqualTo(Arrays.copyOf(theirs[1], size));
        }
    }

    @Property(seed = "3", tries = 60)
    void leadingPairsAreOrthonormalEigenpairsWithTheLargestValues(
            @ForAll @IntRange(min = 1, max = 2) int parts,
            @ForAll @IntRange(min = 1, max = 110) int size,
            @ForAll @IntRange(min = 0, max = 3) int spectrum,
            @ForAll long seed) {
        Random random = new Random(seed);
        int wanted = (int) Math.pow(size + 1, random.nextDouble());
        double[] values = range(0, size)
                .mapToDouble(i -> switch (spectrum) {
                    case 0 -> 1 - (double) i / size;
                    case 1 -> Math.pow(0.8, i);
                    case 2 -> 1.0 / (1 + Math.floorDiv(i, 3));
                    default -> 1 - 1e-8 * i;
                })
                .toArray();
        Mat q = unitary(size, parts == 2, random);
        Mat g = q.times(Mat.of(size, size, (i, j) -> i == j ? values[i] : 0)).times(q.adjoint());
        Dense vectors = new Dense(parts);

        Workers.alone(0, workspace -> {
            HermitianEigen eigen = new HermitianEigen(parts, workspace);
            assertThat(eigen.values(eigen.leading(lowerTriangle(g, parts), wanted, 0, 0, vectors)))
                    .containsExactly(Arrays.copyOf(values, wanted), within(1e-13));
            assertThat(eigen.isAccurate()).isTrue();
        });

        Mat z = Twins.mat(vectors);
        assertThat(z.adjoint().times(z).minus(Mat.identity(wanted)).norm()).isLessThan(1e-13);
        assertThat(g.times(z)
                        .minus(z.times(Mat.of(wanted, wanted, (i, j) -> i == j ? values[i] : 0)))
                        .norm())
                .isLessThan(1e-12);
    }

    /** A product of a few random reflections. */
    private static Mat unitary(int size, boolean complex, Random random) {
        Mat q = Mat.identity(size);
        for (int round = 0; round < 12; round++) {
            Mat h = Mat.random(size, 1, complex, random);
            q = q.minus(q.times(h).times(h.adjoint()).times(2 / (h.norm() * h.norm())));
        }
        return q;
    }

    private static Dense lowerTriangle(Mat g, int parts) {
        return Twins.dense(
                Mat.of(
                        g.rows,
                        g.cols,
                        (i, j) -> i < j ? Double.NaN : g.re[i][j],
                        (i, j) -> i < j ? Double.NaN : g.im[i][j]),
                parts);
    }
}
