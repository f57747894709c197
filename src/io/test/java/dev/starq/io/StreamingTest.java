package dev.starq.io;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.starq.Execution;
import dev.starq.StarAlgebra;
import dev.starq.Tensor;
import dev.starq.TensorOps;
import dev.starq.TensorSvd;
import dev.starq.Transform;
import dev.starq.Truncation;
import dev.starq.formats.InputFile;
import dev.starq.formats.array.Grid;
import dev.starq.formats.array.NumberType;
import dev.starq.formats.array.Raster;
import dev.starq.formats.array.Shape;
import dev.starq.formats.file.Folder;
import dev.starq.formats.numpy.Npy;
import dev.starq.io.internal.compress.TransformChoice;
import dev.starq.io.local.LocalArchives;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.foreign.Arena;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Tensors in several blocks, under limits that force every kind of spill. */
class StreamingTest {

    private static final LocalArchives ROOMY = LocalArchives.of();
    private static final long MIB = 1 << 20;

    @TempDir
    Path folder;

    /** A few smooth terms and some noise, in a file with the axes in any order. */
    private Path cube(String name, Shape shape, int... order) throws IOException {
        Random random = new Random(3);
        int n1 = shape.size(0), n2 = shape.size(1);
        double[] values = IntStream.range(0, (int) shape.count())
                .mapToDouble(at -> {
                    int i = at % n1, j = at / n1 % n2, k = at / n1 / n2;
                    return 2 + Math.sin(i * j / 900.0 + k / 7.0) + 0.02 * random.nextGaussian();
                })
                .toArray();
        Grid grid = SampleData.dataset(shape, NumberType.FLOAT32, values).grid();
        Path file = folder.resolve(name);
        try (OutputStream out = Files.newOutputStream(file)) {
            if (name.endsWith(".npy")) {
                ByteArrayOutputStream header = new ByteArrayOutputStream();
                Npy.writeHeader(shape, NumberType.FLOAT32, header);
                String text = header.toString(ISO_8859_1).replace("<f4", ">f4");
                out.write((order[0] == 0 ? text : text.replace("True, ", "False,")).getBytes(ISO_8859_1));
            } else {
                out.write(new byte[5]);
                Files.writeString(
                        folder.resolve(name + ".hdr"),
                        "ENVI\nlines=%d\nsamples=%d\nbands=%d\ndata type=4\nbyte order=1\nheader offset=5\ninterleave=%s\n"
                                .formatted(n1, n2, shape.size(2), name.substring(name.length() - 3)));
            }
            new Raster(shape, NumberType.FLOAT32, ByteOrder.BIG_ENDIAN, order).write(grid, out);
        }
        return file;
    }

    private Path cube() throws IOException {
        return cube("a.npy", Shape.of(150, 110, 60), 0, 1, 2);
    }

    private static int[] numbers(String text) {
        return Arrays.stream(text.split(" ", -1)).mapToInt(Integer::parseInt).toArray();
    }

    @ParameterizedTest
    @CsvSource({
        "a.npy, 90 70 50, 0 1 2, 2, data",
        "a.npy, 90 70 50, 2 1 0, 2, dct",
        "a.npy, 50 90 70, 2 1 0, 0, dft",
        "a.npy, 90 50 70, 0 1 2, 1, identity",
        "a.npy, 70 60 20 3, 3 2 1 0, 2, data",
        "a.npy, 20 70 60 3, 0 1 2 3, 0, haar",
        "a.npy, 3000 4 60, 0 1 2, 2, data",
        "a.npy, 4 5 9000, 2 1 0, 2, data",
        "a.bsq, 90 70 50, 1 0 2, 2, random",
        "a.bil, 90 70 50, 1 2 0, 2, data",
        "a.bip, 4 3000 60, 2 1 0, 2, dft"
    })
    void everyLayoutGivesTheSvdOfTheTensorInMemory(String name, String shape, String order, int axis, String transform)
            throws IOException {
        Path input = cube(name, Shape.of(numbers(shape)), numbers(order)), archive = folder.resolve("a.starq");
        Tensor a = InputFile.open(input).read(null, axis, Arena.ofAuto()).tensor();
        Compression how = Compression.of(Truncation.energy(0.9995))
                .withTransform(transform)
                .withP(11)
                .withAxis(axis)
                .withPrecision(Compression.Precision.FLOAT64);
        Transform q = TransformChoice.make(how, Shape.of(numbers(shape)), (_, _, p) -> Transform.fitted(a, p));
        TensorSvd expected = StarAlgebra.of(q, Arena.ofAuto()).svd(a, how.truncation());
        LocalArchives tight = ROOMY.withMemory(a.slices() > 1000 ? 12 * MIB : 3 * MIB / 2);

        ArchiveInfo info = tight.compress(input, archive, how);

        assertThat(info.multirank()).isEqualTo(expected.multirank());
        assertThat(info.relativeError()).isCloseTo(expected.error().relative(), within(1e-12));
        for (String output : a.slices() == info.shape().get(axis)
                ? List.of("b.npy", "b.hdr", "b.mat", "b.tif", "b.nc")
                : List.of("b.npy")) {
            tight.decompress(archive, folder.resolve(output), Decompression.whole());
            Tensor back = InputFile.open(folder.resolve(output))
                    .read(null, axis, Arena.ofAuto())
                    .tensor();
            assertThat(TensorOps.of(Arena.ofAuto())
                            .subtract(back, expected.reconstruct())
                            .norm())
                    .isLessThan(1e-10 * a.norm());
        }
    }

    @ParameterizedTest
    @EnumSource
    void spillingAndThreadsChangeNoByte(Compression.Precision precision) throws IOException {
        Path input = cube(), roomy = folder.resolve("roomy.starq"), tight = folder.resolve("tight.starq");
        Compression how = Compression.of(Truncation.relativeError(0.004)).withPrecision(precision);

        LocalArchives.of(Execution.onThreads(3)).compress(input, roomy, how);
        ROOMY.withMemory(5 * MIB).compress(input, tight, how);

        assertThat(tight).hasSameBinaryContentAs(roomy);
        assertThat(names()).containsExactlyInAnyOrder("a.npy", "roomy.starq", "tight.starq");
    }

    @Test
    void missingCellsAcrossBlocksAreLeftOutAndComeBack() throws IOException {
        Tensor a = SampleData.read(cube()).tensor();
        Random random = new Random(4);
        Set<Integer> holes = new HashSet<>();
        random.ints(5000, 0, 150 * 110 * 60).forEach(holes::add);
        holes.forEach(at -> a.set(at % 150, at / 150 % 110, at / 150 / 110, Double.NaN));
        double[] before = a.toDoubleArray();
        Path archive = folder.resolve("a.starq");

        ArchiveInfo info =
                ROOMY.withMemory(2 * MIB).compress(a, archive, Compression.of(Truncation.relativeError(0.02)));

        double[] back =
                ROOMY.read(archive, Decompression.whole(), Arena.ofAuto()).toDoubleArray();
        assertThat(IntStream.range(0, back.length)
                        .filter(at -> Double.isNaN(back[at]))
                        .boxed()
                        .toList())
                .isEqualTo(holes.stream().sorted().toList());
        double lost = 0, all = 0;
        for (int at = 0; at < back.length; at++) {
            lost += holes.contains(at) ? 0 : Math.pow(back[at] - before[at], 2);
            all += holes.contains(at) ? 0 : before[at] * before[at];
        }
        assertThat(info.relativeError()).isLessThanOrEqualTo(0.02).isCloseTo(Math.sqrt(lost / all), within(1e-12));
        assertThat(Arrays.equals(a.toDoubleArray(), before)).isTrue();
    }

    @Test
    void aLimitBelowOneSliceNamesOneThatWorks() throws IOException {
        Path input = cube(), archive = folder.resolve("a.starq");
        Compression how = Compression.of(Truncation.rank(2)).withP(3);

        assertThatThrownBy(() -> ROOMY.withMemory(500 << 10).compress(input, archive, how))
                .hasMessageContaining("one 150x110 slice needs 930 KiB of memory, but the limit is 500 KiB");
        assertThat(names()).containsExactly("a.npy");
        assertThat(ROOMY.withMemory(930 << 10).compress(input, archive, how).implicitRank())
                .isEqualTo(6);
    }

    /** The spill is seen among this process's open files, so the test knows that there was one to clean up. */
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    @EnabledOnOs(OS.LINUX)
    void aFailureOrAnInterruptLeavesNoSpill(boolean interrupt) throws IOException {
        Path input = cube();
        AtomicLong seen = new AtomicLong();
        Execution failing = Execution.onThreads(2).withProgress((stage, _) -> {
            if (stage.equals("slice SVDs")) {
                seen.set(openSpills());
                if (!interrupt) {
                    throw new IllegalStateException("stop");
                }
                Thread.currentThread().interrupt();
            }
        });
        LocalArchives archives = LocalArchives.of(failing).withMemory(9 * MIB);

        assertThatThrownBy(
                        () -> archives.compress(input, folder.resolve("a.starq"), Compression.of(Truncation.rank(1))))
                .isInstanceOf(interrupt ? CancellationException.class : IllegalStateException.class);

        assertThat(Thread.interrupted()).isEqualTo(interrupt);
        assertThat(seen.get()).isEqualTo(1);
        assertThat(openSpills()).isZero();
        assertThat(names()).containsExactly("a.npy");
    }

    private long openSpills() {
        return Arrays.stream(Objects.requireNonNull(new File("/proc/self/fd").listFiles()))
                .filter(link -> {
                    try {
                        return Files.readSymbolicLink(link.toPath()).toString().startsWith(folder + "/.starq-");
                    } catch (IOException closedMeanwhile) {
                        return false;
                    }
                })
                .count();
    }

    private List<String> names() throws IOException {
        return Folder.around(folder.resolve("any")).names();
    }
}
