package dev.starq.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.starq.Execution;
import dev.starq.formats.array.NumberType;
import dev.starq.formats.array.Shape;
import dev.starq.formats.numpy.Npy;
import dev.starq.io.internal.output.AtomicFile;
import dev.starq.io.local.LocalArchives;
import java.io.IOException;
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
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.zip.CRC32C;

/** A random array through the wavelet codec and back, held against the array itself. */
final class WaveletTrial {
    private static final LocalArchives ARCHIVES = LocalArchives.of(Execution.onThreads(1));
    private static final List<NumberType> TYPES =
            Arrays.stream(NumberType.values()).filter(type -> !type.isComplex()).toList();

    private final Random random;
    private final Path input, archive, output;
    private final NumberType type;
    private final Shape shape;
    private final double[] values;
    private final double nodata;

    WaveletTrial(long seed, Path folder) throws IOException {
        random = new Random(seed);
        input = folder.resolve("in.npy");
        archive = folder.resolve("a.starq");
        output = folder.resolve("out.npy");
        type = TYPES.get(random.nextInt(TYPES.size()));
        shape = new Shape(IntStream.range(0, random.nextInt(2, 5))
                .mapToObj(axis -> random.nextInt(6) == 0 ? 1 : random.nextInt(2, axis < 3 ? 20 : 4))
                .toList());
        double scale = type == NumberType.FLOAT64
                ? Math.pow(10, random.nextBoolean() ? random.nextInt(-300, 300) : 0)
                : type == NumberType.FLOAT32
                        ? Math.pow(10, random.nextInt(-30, 30))
                        : Math.pow(2, random.nextInt(Math.min(46, 8 * type.bytes() - 3)));
        double mean = random.nextInt(3) == 0 ? 4 : 0;
        int kind = random.nextInt(5);
        values = IntStream.range(0, (int) shape.count())
                .mapToDouble(at -> type.nearest(scale * (mean + cell(kind, at))))
                .toArray();
        nodata = random.nextInt(3) == 0 ? values[random.nextInt(values.length)] : Double.NaN;
        for (int holes = type.hasNan() && random.nextInt(3) == 0 ? random.nextInt(values.length + 1) : 0;
                holes > 0;
                holes--) {
            values[random.nextInt(values.length)] = Double.NaN;
        }
        Files.deleteIfExists(input);
        AtomicFile.write(
                input, out -> Npy.write(SampleData.dataset(shape, type, values).grid(), type, out));
    }

    private double cell(int kind, int at) {
        return switch (kind) {
            case 0 -> random.nextDouble(-1, 1);
            case 1 -> Math.sin(at % shape.size(0) / 3.0 + at / 500.0) + random.nextDouble(0.01);
            case 2 -> random.nextInt(100) == 0 ? 3 : 0;
            case 3 -> (double) (at / 7 % 3);
            default -> 1;
        };
    }

    private Compression varied(Compression how) {
        Compression along = how.withAxis(random.nextInt(shape.axes()));
        Compression marked = Double.isNaN(nodata) ? along : along.withNodata(nodata);
        return random.nextBoolean()
                ? marked
                : marked.withTransform(
                        List.of("data", "dct", "identity", "random").get(random.nextInt(4)));
    }

    /** The errors of the valid cells. The others must come back as they were. */
    private double[] errors(Decompression.Dtype dtype) throws IOException {
        ARCHIVES.decompress(archive, output, Decompression.whole().withDtype(dtype));
        double[] back = SampleData.values(output);
        double mark = dtype == Decompression.Dtype.FLOAT32 ? (float) nodata : nodata;
        assertThat(IntStream.range(0, values.length)
                        .filter(at -> Double.isNaN(values[at]) != Double.isNaN(back[at])
                                || (values[at] == nodata) != (back[at] == mark)))
                .as("%s: cells that changed between valid and missing", this)
                .isEmpty();
        return IntStream.range(0, values.length)
                .filter(at -> !Double.isNaN(values[at]) && values[at] != nodata)
                .mapToDouble(at -> Math.abs(back[at] - values[at]))
                .toArray();
    }

    private DoubleStream valid() {
        return Arrays.stream(values).filter(value -> !Double.isNaN(value) && value != nodata);
    }

    void checkError() throws IOException {
        double target = Math.pow(10, random.nextDouble(-5, -0.1));
        ArchiveInfo info = ARCHIVES.compress(input, archive, varied(Compression.wavelet(target)));
        double norm = valid().reduce(0, Math::hypot),
                error =
                        norm == 0
                                ? 0
                                : Arrays.stream(errors(Decompression.Dtype.FLOAT64))
                                                .reduce(0, Math::hypot)
                                        / norm;
        // A valid cell that lands on the nodata value is moved off it, by up to 2 floats or the least normal one.
        double moved = Double.isNaN(nodata) || norm == 0
                ? 0
                : Math.sqrt(values.length) * Math.max(1e-6 * Math.abs(nodata), Float.MIN_NORMAL) / norm;
        assertThat(info.relativeError())
                .as("%s", this)
                .isLessThanOrEqualTo(target)
                .isCloseTo(error, within(1e-12 + moved));
    }

    void checkBound() throws IOException {
        double largest = valid().map(Math::abs).max().orElse(0);
        double bound = !type.hasNan() && random.nextBoolean() ? 0 : largest * Math.pow(10, random.nextDouble(-9, 0.5));
        ArchiveInfo info = ARCHIVES.compress(input, archive, varied(Compression.bounded(bound)));
        assertThat(info.maxError().orElseThrow()).as("%s", this).isLessThanOrEqualTo(bound);
        for (Decompression.Dtype dtype : Decompression.Dtype.values()) {
            try {
                assertThat(Arrays.stream(errors(dtype)).max().orElse(0))
                        .as("%s as %s", this, dtype)
                        .isLessThanOrEqualTo(bound);
            } catch (IllegalArgumentException refused) {
                assertThat(refused).hasMessageContaining("float32 is too coarse");
                assertThat(dtype == Decompression.Dtype.FLOAT32 && type.bytes() >= 4 && type != NumberType.FLOAT32)
                        .as("%s", this)
                        .isTrue();
            }
        }
    }

    /** Returns how many damaged copies were refused. The others must restore to the same values. */
    int checkDamage(int rounds) throws IOException {
        double largest = valid().map(Math::abs).max().orElse(0);
        ARCHIVES.compress(
                input,
                archive,
                varied(random.nextBoolean() ? Compression.wavelet(0.03) : Compression.bounded(largest / 50)));
        double[] expected = restore();
        byte[] original = Files.readAllBytes(archive);
        int refused = 0;
        for (int round = 0; round < rounds; round++) {
            Files.write(archive, round % 3 == 0 ? mutated(original) : original);
            boolean forged = round % 3 == 2;
            if (round % 3 > 0) {
                mutateEntry(forged);
            }
            try {
                double[] back = restore();
                // With a fitting checksum, another header is another archive.
                assertThat(forged || Arrays.equals(back, expected))
                        .as("%s, round %d", this, round)
                        .isTrue();
            } catch (FormatException e) {
                assertThat(e).message().doesNotContain("null");
                refused++;
            }
        }
        return refused;
    }

    /** Leaves ZIP's own checksum right, so that the damage reaches the decoder. */
    private void mutateEntry(boolean forged) throws IOException {
        try (FileSystem zip = FileSystems.newFileSystem(archive, Map.of("noCompression", true))) {
            byte[] bytes = Files.readAllBytes(zip.getPath("wavelet"));
            int length = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).getInt();
            if (forged) {
                bytes[8 + random.nextInt(length)] = (byte) random.nextInt();
                CRC32C crc = new CRC32C();
                crc.update(bytes, 8, length);
                ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).putInt(4, (int) crc.getValue());
            }
            Files.write(zip.getPath("wavelet"), forged ? bytes : mutated(bytes));
        }
    }

    private byte[] mutated(byte[] original) {
        byte[] bytes = original.clone();
        int at = random.nextInt(bytes.length);
        switch (random.nextInt(4)) {
            case 0 -> bytes = Arrays.copyOf(bytes, at);
            case 1 ->
                Arrays.fill(bytes, at, Math.min(bytes.length, at + random.nextInt(1, 40)), (byte)
                        (random.nextBoolean() ? 0 : 0xff));
            default -> bytes[at] ^= (byte) (1 << random.nextInt(8));
        }
        return bytes;
    }

    private double[] restore() throws IOException {
        try (Arena arena = Arena.ofConfined()) {
            return ARCHIVES.read(archive, Decompression.whole(), arena).toDoubleArray();
        }
    }

    @Override
    public String toString() {
        return shape + " " + type + ", nodata " + nodata;
    }
}
