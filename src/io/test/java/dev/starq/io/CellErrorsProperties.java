package dev.starq.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.starq.ElementType;
import dev.starq.Tensor;
import dev.starq.Truncation;
import dev.starq.io.local.LocalArchives;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/** The errors that an archive reports, against plain loops over the restored cells. */
class CellErrorsProperties {

    private static final double NODATA = 0, TARGET = 0.05;

    @Property(tries = 40, seed = "14")
    void theyAreThoseOfTheValidCellsAndNormalisingBoundsEverySlice(
            @ForAll long seed,
            @ForAll boolean normalise,
            @ForAll boolean holes,
            @ForAll Compression.Precision precision)
            throws IOException {
        Random random = new Random(seed);
        int n1 = 2 + random.nextInt(60), n2 = 2 + random.nextInt(60), n3 = 2 + random.nextInt(70), area = n1 * n2;
        double[]
                scales =
                        random.doubles(n3, -4, 4)
                                .map(power -> Math.pow(10, power))
                                .toArray(),
                means = random.doubles(n3, 2, 300).toArray();
        Tensor a = Tensor.allocate(Arena.ofAuto(), ElementType.FLOAT64, n1, n2, n3)
                .setAll((i, j, k) -> holes && random.nextInt(9) == 0
                        ? random.nextBoolean() ? NODATA : Double.NaN
                        : k == 1
                                ? 0.1
                                : scales[k] * (means[k] + Math.sin(i * j / 90.0 + k) + 0.03 * random.nextGaussian()));
        Path file = Files.createTempFile("cells", ".starq");
        ArchiveInfo info = LocalArchives.of()
                .compress(
                        a,
                        file,
                        Compression.of(Truncation.relativeError(TARGET))
                                .withNodata(NODATA)
                                .withNormalisation(normalise)
                                .withPrecision(precision));
        double[] source = a.toDoubleArray(),
                back =
                        LocalArchives.of()
                                .read(file, Decompression.whole(), Arena.ofAuto())
                                .toDoubleArray();
        Files.delete(file);

        double squares = 0, norm = 0, largest = 0, worst = 0, count = 0;
        for (int k = 0; k < n3; k++) {
            int[] valid = IntStream.range(k * area, (k + 1) * area)
                    .filter(at -> source[at] > 0)
                    .toArray();
            double
                    mean =
                            Arrays.stream(valid)
                                    .mapToDouble(at -> source[at])
                                    .average()
                                    .orElse(0),
                    own = 0,
                    variation = 0;
            for (int at : valid) {
                own += Math.pow(back[at] - source[at], 2);
                variation += Math.pow(source[at] - mean, 2);
                norm += source[at] * source[at];
                largest = Math.max(largest, Math.abs(back[at] - source[at]));
            }
            squares += own;
            count += valid.length;
            worst = k == 1 || valid.length < 2 ? worst : Math.max(worst, Math.sqrt(own / variation));
        }
        assertThat(IntStream.range(0, source.length)
                        .filter(at -> (source[at] == NODATA) != (back[at] == NODATA)
                                || Double.isNaN(source[at]) != Double.isNaN(back[at])))
                .isEmpty();
        assertThat(info.relativeError()).isLessThanOrEqualTo(TARGET).isCloseTo(Math.sqrt(squares / norm), within(1e-9));
        assertThat(new double[] {
                    info.rmse().orElseThrow() / Math.sqrt(squares / count),
                    info.maxError().orElseThrow() / largest,
                    info.worstSliceError().orElseThrow() / worst
                })
                .containsOnly(new double[] {1}, within(1e-6));
        assertThat(worst).isLessThanOrEqualTo(normalise ? TARGET : Double.MAX_VALUE);
    }
}
