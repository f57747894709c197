package dev.starq.kernels.lu;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Element;
import dev.starq.kernels.Stored;
import dev.starq.kernels.Stored.Layout;
import dev.starq.kernels.Workers;
import dev.starq.testkit.Mat;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FacewiseSolverProperties {

    private static final Cutoff CUTOFF = new Cutoff(0, 1e-6);

    /** Slice 1 of every batch is singular. */
    @Property(seed = "1", tries = 300)
    void solvesWhatIsRegularAndNamesTheRest(
            @ForAll Element element, @ForAll @IntRange(min = 2, max = 70) int size, @ForAll long seed) {
        Random random = new Random(seed * 0x9e3779b97f4a7c15L);
        int mode = random.nextInt(3), rows = mode == 0 ? size + 1 + random.nextInt(20) : size;
        int columns = mode == 1 ? size : 1 + random.nextInt(9), count = size > 20 ? 3 : 19;
        double scale = element.isSingle() ? 1 : Math.pow(1e200, random.nextInt(-1, 2));
        boolean complex = element.parts() == 2;
        List<Mat> matrices = new ArrayList<>(), sides = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            double[] values = random.doubles(size, 0.1, 1).toArray();
            values[0] *= i == 1 ? 1e-7 : 1;
            matrices.add(Mat.withValues(rows, size, values, complex, random).times(scale));
            sides.add(mode == 1 ? Mat.identity(size) : Mat.random(rows, columns, complex, random));
        }
        Layout layout = Stored.anyLayout(random);
        Batch a = Stored.of(element, layout, matrices), b = Stored.of(element, layout, sides);
        Batch x = Stored.blank(element, layout, size, columns, count);

        assertThat(FacewiseSolver.solve(a, mode == 1 ? null : b, x, CUTOFF, Workers.of(2)))
                .containsExactly(1);

        for (int i = 0; i < count; i += 2) {
            Mat matrix = Stored.read(a, i).times(1 / scale),
                    solution = Stored.read(x, i).times(scale);
            Mat residual = matrix.times(solution).minus(Stored.read(b, i));
            assertThat(matrix.adjoint().times(residual).norm())
                    .isLessThan(4 * rows * element.epsilon() * (solution.norm() + residual.norm()));
        }
    }

    /** Wilkinson's matrix is well-conditioned, but doubles its last column at every step of the elimination. */
    @ParameterizedTest
    @ValueSource(ints = {18, 60})
    void anEliminationThatGrowsIsNotTrusted(int size) {
        Mat a = Mat.of(size, size, (i, j) -> i == j || j == size - 1 ? 1 : i > j ? -0.999 : 0);
        Batch x = Stored.blank(Element.FLOAT64, Layout.PACKED, size, size, 1);
        assertThat(FacewiseSolver.solve(
                        Stored.of(Element.FLOAT64, Layout.PACKED, List.of(a)), null, x, CUTOFF, Workers.of(1)))
                .containsExactly(0);
    }
}
