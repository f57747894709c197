package dev.starq.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.starq.ElementType;
import dev.starq.Execution;
import dev.starq.StarAlgebra;
import dev.starq.Tensor;
import dev.starq.TensorOps;
import dev.starq.Transform;
import dev.starq.Truncation;
import dev.starq.io.local.LocalArchives;
import dev.starq.kernels.jit.Tally;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Without a p, only the slices that can matter are transformed; the archive is as good as with all of them. */
class ChoosingSlicesTest {

    private static final int SLICES = 96;

    @AutoClose
    private final Arena arena = Arena.ofShared();

    private final LocalArchives archives = LocalArchives.of();

    @TempDir
    Path folder;

    @Test
    void aFewStrongSlicesAmongNoiseTakeAFractionOfTheWork() throws IOException {
        Tensor a = mixed(90, 100, k -> k < 4 ? 1.0 / (k + 1) : 1e-3, _ -> false);
        Compression how = Compression.of(Truncation.relativeError(0.05));

        long start = flops();
        ArchiveInfo chosen = compress(a, how);
        long middle = flops();
        ArchiveInfo all = compress(a, how.withP(SLICES));

        assertThat(middle - start).isLessThan((long) (0.6 * (double) (flops() - middle)));
        assertThat(chosen.p()).isEqualTo(4);
        assertThat(chosen.bytes()).isLessThan((long) (1.01 * (double) all.bytes()));
    }

    @Test
    void faintSlicesOfRankOneAreFoundAfterAll() throws IOException {
        Tensor a = mixed(90, 100, k -> k < 2 ? 1 : 0.02 - 1e-5 * k, k -> k >= 2);
        Compression how = Compression.of(Truncation.relativeError(0.8)).withPrecision(Compression.Precision.FLOAT64);
        Compression tight = Compression.of(Truncation.relativeError(0.4)).withPrecision(how.precision());

        for (Compression each : new Compression[] {how, tight}) {
            assertThat(compress(a, each).bytes()).isLessThan((long)
                    (1.03 * (double) compress(a, each.withP(SLICES)).bytes()));
        }
    }

    @Test
    void anEnergyTargetKeepsTheSameValuesAsWithAllSlices() throws IOException {
        Tensor a = mixed(40, 30, k -> Math.pow(0.8, k), k -> k % 3 == 2);
        for (double energy : new double[] {0.5, 0.99, 0.99999}) {
            Truncation truncation = Truncation.energy(energy);
            int[] expected = StarAlgebra.of(Transform.fitted(a, SLICES), arena)
                    .svd(a, truncation)
                    .multirank();

            ArchiveInfo info = compress(a, Compression.of(truncation).withPrecision(Compression.Precision.FLOAT64));

            assertThat(Arrays.copyOf(info.multirank(), SLICES)).isEqualTo(expected);
        }
    }

    /** Blocks of one or two lines, or of part of a line, are restored in shared strips. */
    @ParameterizedTest
    @CsvSource({"700, 37", "37, 700", "1500, 21"})
    void thinBlocksComeBackAsReportedOnAnyNumberOfThreads(int n1, int n2) throws IOException {
        Tensor a = mixed(n1, n2, k -> k < 3 ? 1.0 / (k + 1) : 1e-4, _ -> false);
        ArchiveInfo info = compress(a, Compression.of(Truncation.relativeError(0.1)));

        Tensor restored = archives.read(folder.resolve("a.starq"), Decompression.whole(), arena);
        Tensor alone =
                LocalArchives.of(Execution.onThreads(1)).read(folder.resolve("a.starq"), Decompression.whole(), arena);

        assertThat(TensorOps.of(arena).subtract(a, restored).norm() / a.norm())
                .isCloseTo(info.relativeError(), within(1e-12))
                .isBetween(0.098, 0.1);
        assertThat(restored.segment().mismatch(alone.segment())).isEqualTo(-1);
    }

    private ArchiveInfo compress(Tensor a, Compression how) throws IOException {
        return archives.compress(a, folder.resolve("a.starq"), how);
    }

    private static long flops() {
        Tally now = Tally.now();
        return now.vector() + now.scalar();
    }

    /** Slices of noise or of rank one, each of its own norm, behind a random rotation of the tubes. */
    private Tensor mixed(int n1, int n2, IntToDoubleFunction norm, IntPredicate rankOne) {
        Random random = new Random(n1);
        Tensor hat = Tensor.allocate(arena, ElementType.FLOAT64, n1, n2, SLICES);
        for (int k = 0; k < SLICES; k++) {
            double[] u = random.doubles(n1, -1, 1).toArray(),
                    v = random.doubles(n2, -1, 1).toArray();
            double[] slice = random.doubles((long) n1 * n2, -1, 1).toArray();
            if (rankOne.test(k)) {
                Arrays.setAll(slice, i -> u[i % n1] * v[i / n1]);
            }
            double scale = norm.applyAsDouble(k)
                    / Math.sqrt(Arrays.stream(slice).map(x -> x * x).sum());
            hat.slice(k).copyFrom(Arrays.stream(slice).map(x -> x * scale).toArray());
        }
        return StarAlgebra.of(Transform.random(SLICES, SLICES, 1), arena).back(hat);
    }
}
