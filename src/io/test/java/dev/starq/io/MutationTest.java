package dev.starq.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.starq.Execution;
import dev.starq.Truncation;
import dev.starq.formats.InputFile;
import dev.starq.formats.OpenVariable;
import dev.starq.formats.array.Grid;
import dev.starq.formats.array.NumberType;
import dev.starq.formats.array.Shape;
import dev.starq.formats.description.Dataset;
import dev.starq.formats.file.BadFileException;
import dev.starq.io.internal.output.OutputFile;
import dev.starq.io.local.LocalArchives;
import dev.starq.testkit.Shared;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.foreign.Arena;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import java.util.zip.DeflaterOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Every parser of ours gives a result or a clear error for a damaged file, under the tests' heap of 256 MB. */
@Timeout(value = 300, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class MutationTest {

    private static final int ROUNDS = 1000;
    private static final LocalArchives ARCHIVES = LocalArchives.of(Execution.onThreads(1));

    private final Random random = new Random(42);

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"a.npy", "a.npz", "a.mat", "zipped.mat", "old.mat", "a.hdr", "a.tif", "a.nc"})
    void damagedInputsAreReadOrRefused(String name) throws IOException {
        writeSamples();
        Path file = folder.resolve(name);
        assertThat(SampleData.values(file)).isEqualTo(SampleData.RAMP);

        assertThat(refusals(file, null, ROUNDS)).isGreaterThan(ROUNDS / 10);
    }

    @ParameterizedTest
    @CsvSource({
        "tif_u16_lzw_predictor2.tif,",
        "tif_f32_predictor3.tif,",
        "tif_zstd.tif,",
        "tif_bigtiff.tif,",
        "tif_12bit.tif,",
        "tif_cog.tif,",
        "tif_sparse_tiles.tif,",
        "stack_one_ifd.tif,",
        "nc3_classic.nc, v",
        "nc4_packed.nc, v",
        "nc4_long_crs_text.nc, v",
        "h5_gzip_shuffle.h5, v",
        "h5_lzf.h5, v",
        "h5_complex.h5, v",
        "h5_latest_append_last.h5, v",
        "h5_latest_many_chunks.h5, v",
        "h5_latest_two_unlimited.h5, v",
        "h5_soft_link.h5, entry/data/data",
        "h5_shuffle_fletcher.h5, a",
        "mat73_plain.mat, cube",
        "mat_struct.mat, scene.cube",
        "nifti_scaled.nii.gz,"
    })
    void damagedFilesOfOtherProgramsAreReadOrRefused(String name, String variable) throws IOException {
        assertThat(refusals(
                        Files.write(folder.resolve(name), Files.readAllBytes(Shared.file("field/" + name))),
                        variable,
                        ROUNDS))
                .isGreaterThan(ROUNDS / 10);
    }

    /** Every other round damages the start of the file, where most of its structure lies. */
    private int refusals(Path file, String variable, int rounds) throws IOException {
        byte[] original = Files.readAllBytes(file);
        int refused = 0;
        for (int round = 0; round < rounds; round++) {
            replace(file, mutate(original, round % 2 == 0 ? original.length : 200 << (round % 8 / 2)));
            try (Arena arena = Arena.ofConfined()) {
                OpenVariable array = InputFile.open(file).select(variable);
                // Unwritten chunks take no room, so a small file may rightly hold a vast array.
                if (array.description().shape().count() < 1 << 24) {
                    array.read(Grid.DEFAULT_AXIS, arena);
                }
            } catch (BadFileException e) {
                assertThat(e)
                        .hasMessageContaining(file.getFileName().toString())
                        .message()
                        .doesNotContain("null");
                refused++;
            }
        }
        return refused;
    }

    @ParameterizedTest
    @EnumSource
    void aDamagedArchiveIsRefusedOrUnharmed(Compression.Precision precision) throws IOException {
        Path file = archive(precision);
        double[] expected = restore(file);
        byte[] original = Files.readAllBytes(file);
        for (int round = 0; round < ROUNDS; round++) {
            replace(file, mutate(original));
            try {
                assertThat(restore(file)).isEqualTo(expected);
            } catch (FormatException e) {
                assertThat(e).hasMessageContaining("a.starq").message().doesNotContain("null");
            }
        }
    }

    /** Here the checksums are right, so that the damage reaches the checks of the content. */
    @Test
    void anArchiveWithWrongContentIsReadOrRefused() throws IOException {
        Path file = archive(Compression.Precision.AUTO);
        byte[] original = Files.readAllBytes(file);
        int refused = 0;
        for (int round = 0; round < ROUNDS; round++) {
            replace(file, original);
            try (FileSystem zip = FileSystems.newFileSystem(file);
                    Stream<Path> listing = Files.list(zip.getPath("/"))) {
                List<Path> entries = listing.sorted().toList();
                Path entry = entries.get(random.nextInt(entries.size()));
                byte[] bytes = Files.readAllBytes(entry);
                bytes[bytes.length - 1 - random.nextInt(Math.min(bytes.length, 24))] = (byte) random.nextInt();
                Files.write(entry, random.nextBoolean() ? bytes : mutate(bytes));
            }
            try {
                restore(file);
            } catch (FormatException e) {
                refused++;
            }
        }
        assertThat(refused).isGreaterThan(ROUNDS / 10);
    }

    private Path archive(Compression.Precision precision) throws IOException {
        Dataset waves = SampleData.waves(false);
        waves.tensor().set(1, 1, 1, Double.NaN);
        Path source = folder.resolve("waves.nc"), file = folder.resolve("a.starq");
        OutputFile.of(source).write(waves, NumberType.FLOAT64);
        ARCHIVES.compress(
                source,
                file,
                Compression.of(Truncation.rank(2))
                        .withP(3)
                        .withPrecision(precision)
                        .withNormalisation(precision == Compression.Precision.AUTO));
        return file;
    }

    private static double[] restore(Path file) throws IOException {
        try (Arena arena = Arena.ofConfined()) {
            return ARCHIVES.read(file, Decompression.whole(), arena).toDoubleArray();
        }
    }

    private byte[] mutate(byte[] original) {
        return mutate(original, original.length);
    }

    private byte[] mutate(byte[] original, int within) {
        byte[] bytes = original.clone();
        int at = random.nextInt(Math.min(within, bytes.length));
        switch (random.nextInt(5)) {
            case 0 -> bytes = Arrays.copyOf(bytes, at);
            case 1 ->
                Arrays.fill(bytes, at, Math.min(bytes.length, at + 4), (byte) (random.nextBoolean() ? 0xff : 0x7f));
            case 2 ->
                Arrays.fill(bytes, at, Math.min(bytes.length, at + 1 + random.nextInt(12)), (byte)
                        (random.nextBoolean() ? '9' : 0));
            default -> bytes[at] ^= (byte) (1 << random.nextInt(8));
        }
        return bytes;
    }

    private void writeSamples() throws IOException {
        for (String name : List.of("a.npy", "a.mat", "a.hdr", "a.tif", "a.nc")) {
            OutputFile.of(folder.resolve(name))
                    .write(SampleData.dataset(Shape.of(2, 3, 4), NumberType.INT16, SampleData.RAMP), NumberType.INT16);
        }
        try (FileSystem zip = FileSystems.newFileSystem(folder.resolve("a.npz"), Map.of("create", true))) {
            Files.copy(folder.resolve("a.npy"), zip.getPath("cube.npy"));
        }
        byte[] mat = Files.readAllBytes(folder.resolve("a.mat"));
        ByteArrayOutputStream zipped = new ByteArrayOutputStream();
        try (OutputStream out = new DeflaterOutputStream(zipped)) {
            out.write(mat, 128, mat.length - 128);
        }
        ByteBuffer v7 = ByteBuffer.allocate(136 + zipped.size()).order(ByteOrder.LITTLE_ENDIAN);
        Files.write(
                folder.resolve("zipped.mat"),
                v7.put(mat, 0, 128)
                        .putInt(15)
                        .putInt(zipped.size())
                        .put(zipped.toByteArray())
                        .array());
        ByteBuffer v4 = ByteBuffer.allocate(46)
                .putInt(1050)
                .putInt(4)
                .putInt(6)
                .putInt(0)
                .putInt(2)
                .put((byte) 'A')
                .put((byte) 0);
        Arrays.stream(SampleData.RAMP).forEach(value -> v4.put((byte) value));
        Files.write(folder.resolve("old.mat"), v4.array());
    }

    /** Deletes the file first, since some file systems flush one that is truncated and written again. */
    private static void replace(Path file, byte[] content) throws IOException {
        Files.delete(file);
        Files.write(file, content);
    }
}
