package dev.starq.io;

import static dev.starq.io.SampleData.RAMP;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.starq.formats.InputFile;
import dev.starq.formats.array.NumberType;
import dev.starq.formats.array.Shape;
import dev.starq.formats.description.Dataset;
import dev.starq.io.internal.output.AtomicFile;
import dev.starq.io.internal.output.OutputFile;
import dev.starq.testkit.Shared;
import io.jhdf.HdfFile;
import io.jhdf.WritableHdfFile;
import io.jhdf.checksum.ChecksumUtils;
import java.awt.image.BufferedImage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.foreign.Arena;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import javax.imageio.IIOImage;
import javax.imageio.ImageIO;
import javax.imageio.ImageWriter;
import javax.imageio.stream.ImageOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Files that are put together here, byte by byte or by other libraries. */
class FormatsTest {

    private static final String HEADER = "ENVI\nsamples = 3\nlines = 2\nbands = 4\ndata type = 1\ninterleave = bip\n";

    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource({"1, True, <", "1, False, >", "2, False, <", "3, True, >"})
    void npyInEitherOrderIsTheSameTensor(int version, String fortran, char order) throws IOException {
        ByteBuffer data = ByteBuffer.allocate(48).order(order == '<' ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN);
        IntStream.range(0, 24)
                .forEach(at -> data.putShort(Float.floatToFloat16(fortran.equals("True") ? at : rowMajorRamp()[at])));
        String header = "{'shape': (2, 3, 4), 'fortran_order': " + fortran + ", 'descr': '" + order + "f2'}";
        assertThat(SampleData.values(npy(version, header, data.array()))).isEqualTo(RAMP);
    }

    @Test
    void aClaimBeyondTheFileOrTheLimitsIsRefused() throws IOException {
        Path large = npy(1, "{'descr': '<f8', 'fortran_order': False, 'shape': (50000, 50000, 50000)}", new byte[8]);
        assertThatThrownBy(() -> InputFile.open(large))
                .hasMessageContainingAll("needs 1000000000000000 bytes", "there are 8");
        Path endless =
                npy(1, "{'descr': '<f8', 'fortran_order': False, 'shape': (4294967296, 4294967296)}", new byte[8]);
        assertThatThrownBy(() -> InputFile.open(endless)).hasMessageContaining("limits");
        Path objects = npy(1, "{'descr': '|O', 'fortran_order': False, 'shape': (1,)}", new byte[8]);
        assertThatThrownBy(() -> InputFile.open(objects)).hasMessageContaining("dtype |O");
    }

    @ParameterizedTest
    @EnumSource
    void everyTypeSurvivesEveryWriter(NumberType type) throws IOException {
        double[] values = new Random(1)
                .ints(120L * type.parts(), 0, type == NumberType.BOOL ? 2 : 100)
                .asDoubleStream()
                .toArray();
        for (String name : new String[] {"a.npy", "a.mat", "a.hdr"}) {
            OutputFile.of(folder.resolve(name)).write(SampleData.dataset(Shape.of(2, 3, 4, 5), type, values), type);
            assertThat(SampleData.values(folder.resolve(name))).isEqualTo(values);
        }
        assertThat(SampleData.read(folder.resolve("a.npy")).description().type())
                .isEqualTo(type);
        for (String name : type.isComplex() ? List.of("a.tif") : List.of("a.tif", "a.nc")) {
            OutputFile.of(folder.resolve(name)).write(SampleData.dataset(Shape.of(3, 5, 8), type, values), type);
            assertThat(SampleData.values(folder.resolve(name))).isEqualTo(values);
        }
    }

    @Test
    void integersAreRoundedAndClamped() throws IOException {
        OutputFile.of(folder.resolve("a.npy"))
                .write(
                        SampleData.dataset(Shape.of(3), NumberType.FLOAT64, new double[] {-4, 1.6, 300}),
                        NumberType.UINT8);
        assertThat(SampleData.values(folder.resolve("a.npy"))).containsExactly(0, 2, 255);
    }

    @Test
    void anyAxisCanBeTransformedAndIsPutBack() throws IOException {
        double[] values = IntStream.range(0, 70 * 90 * 20 * 5).asDoubleStream().toArray();
        Path file = folder.resolve("a.npy"), copy = folder.resolve("b.npy");
        OutputFile.of(file)
                .write(SampleData.dataset(Shape.of(70, 90, 20, 5), NumberType.FLOAT64, values), NumberType.FLOAT64);

        Dataset turned = InputFile.open(file).read(null, 0, Arena.ofAuto());
        OutputFile.of(copy).write(turned, NumberType.FLOAT64);

        assertThat(turned.tensor()).hasToString("90x20x350 FLOAT64");
        assertThat(turned.tensor().get(1, 2, 3 + 70 * 4)).isEqualTo(3 + 70 * (1 + 90 * (2 + 20 * 4)));
        assertThat(copy).hasSameBinaryContentAs(file);
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "ISO-8859-1", "UTF-16", "UTF-16LE"})
    void anUntidyEnviHeaderGivesTheSameTensor(String charset) throws IOException {
        String header = (charset.equals("UTF-8") ? "\ufeff" : "")
                + "ENVI\r\n; bands = 9\r\ndescription = {\r\n lines = 7, 5 \u00b5m\r\n}\r\nSAMPLES=3\r\n"
                + "Lines   = 2\r\nbands\t= 4 \r\nsensor type =\r\nData  Type = 1\r\nINTERLEAVE = BIP\r\nheader offset = 2";
        Files.write(folder.resolve("A.HDR"), header.getBytes(Charset.forName(charset)));
        Files.write(folder.resolve("a.raw"), join(new byte[2], rowMajorRamp()));

        assertThat(SampleData.values(folder.resolve("A.HDR"))).isEqualTo(RAMP);
        assertThat(SampleData.read(folder.resolve("a.raw")).description().envi().get("description"))
                .contains("5 \u00b5m");
    }

    @Test
    void enviDataMayBeGzippedButNotShort() throws IOException {
        Files.writeString(folder.resolve("a.hdr"), HEADER);
        try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(folder.resolve("a.img.gz")))) {
            out.write(rowMajorRamp());
        }
        assertThat(SampleData.values(folder.resolve("a.hdr"))).isEqualTo(RAMP);

        Files.write(folder.resolve("a"), new byte[23]);
        assertThatThrownBy(() -> SampleData.read(folder.resolve("a.hdr")))
                .hasMessageContainingAll("needs 24 bytes", "there are 23");
    }

    @Test
    void hdf5AndMat73AreTheSameTensorAsMat7() throws IOException {
        double[][][] rowMajor = new double[2][3][4], reversed = new double[4][3][2];
        for (int at = 0; at < 24; at++) {
            rowMajor[at % 2][at / 2 % 3][at / 6] = at;
            reversed[at / 6][at / 2 % 3][at % 2] = at;
        }
        try (WritableHdfFile plain = HdfFile.write(folder.resolve("a.h5"));
                WritableHdfFile matlab = HdfFile.write(folder.resolve("b.h5"))) {
            plain.putGroup("scene").putDataset("cube", rowMajor);
            plain.putDataset("wavelength", new int[] {1, 2, 3, 4});
            matlab.putDataset("A", reversed);
        }
        byte[] preamble = new byte[512];
        System.arraycopy(new byte[] {0, 2, 'I', 'M'}, 0, preamble, 124, 4);
        // The superblock says where it starts, and ends with its checksum.
        ByteBuffer hdf = ByteBuffer.wrap(Files.readAllBytes(folder.resolve("b.h5")))
                .order(ByteOrder.LITTLE_ENDIAN)
                .putLong(12, preamble.length);
        hdf.putInt(44, ChecksumUtils.checksum(Arrays.copyOf(hdf.array(), 44)));
        Files.write(folder.resolve("b.mat"), join(preamble, hdf.array()));

        assertThat(SampleData.values(folder.resolve("a.h5"))).isEqualTo(RAMP);
        assertThat(SampleData.read(folder.resolve("a.h5")).description().name()).isEqualTo("scene/cube");
        assertThat(SampleData.values(folder.resolve("b.mat"))).isEqualTo(RAMP);
    }

    @Test
    void imagesComeInNaturalOrderOrAsPages() throws IOException {
        Path frames = Files.createDirectory(folder.resolve("frames")), tiff = folder.resolve("a.tif");
        ImageWriter writer = ImageIO.getImageWritersByFormatName("tiff").next();
        try (ImageOutputStream out = ImageIO.createImageOutputStream(tiff.toFile())) {
            writer.setOutput(out);
            writer.prepareWriteSequence(null);
            for (int k = 0; k < 4; k++) {
                BufferedImage image = new BufferedImage(3, 2, BufferedImage.TYPE_USHORT_GRAY);
                for (int at = 0; at < 6; at++) {
                    image.getRaster().setSample(at / 2, at % 2, 0, 6 * k + at);
                }
                ImageIO.write(
                        image, "png", frames.resolve("Frame" + (8 + k) + ".png").toFile());
                writer.writeToSequence(new IIOImage(image, null, null), null);
            }
            writer.endWriteSequence();
        }
        assertThat(SampleData.values(frames)).isEqualTo(RAMP);
        assertThat(SampleData.values(tiff)).isEqualTo(RAMP);

        ImageIO.write(
                new BufferedImage(5, 2, BufferedImage.TYPE_INT_RGB),
                "png",
                frames.resolve("frame12.png").toFile());
        assertThatThrownBy(() -> SampleData.read(frames)).hasMessageContainingAll("frame12.png", "2x5x3", "2x3x1");
    }

    @Test
    void pngFramesReplaceAllOfAnEarlierRun() throws IOException {
        OutputFile frames = OutputFile.of(folder.resolve("frames"));
        frames.write(SampleData.dataset(Shape.of(2, 3, 6), NumberType.UINT8, new double[36]), NumberType.FLOAT64);
        frames.write(SampleData.dataset(Shape.of(2, 3, 4), NumberType.UINT8, RAMP), NumberType.FLOAT64);
        assertThat(SampleData.values(folder.resolve("frames"))).isEqualTo(RAMP);
    }

    @Test
    void videoComesAsGreyFramesFromALocalFileOnly() throws IOException {
        Shared.program("ffmpeg", "-version");
        ByteArrayOutputStream video = new ByteArrayOutputStream();
        video.write("YUV4MPEG2 W3 H2 F25:1 Ip A1:1 Cmono\n".getBytes(ISO_8859_1));
        for (int k = 0; k < 4; k++) {
            int first = 6 * k;
            video.write("FRAME\n".getBytes(ISO_8859_1));
            IntStream.of(0, 2, 4, 1, 3, 5).forEach(at -> video.write(first + at));
        }
        Path clip = Files.write(folder.resolve("-a clip; $(x):1.y4m"), video.toByteArray());
        Files.write(folder.resolve("plain.y4m"), video.toByteArray());
        Path playlist = Files.writeString(folder.resolve("list.mp4"), "ffconcat version 1.0\nfile plain.y4m\n");

        assertThat(SampleData.values(clip)).isEqualTo(RAMP);
        assertThatThrownBy(() -> SampleData.read(playlist)).hasMessageContaining("ffmpeg cannot decode it");
    }

    @Test
    void aFailedWriteLeavesTheOldFileAndNothingElse() throws IOException {
        Path file = Files.writeString(folder.resolve("a.npy"), "old");
        assertThatThrownBy(() -> AtomicFile.write(file, out -> {
                    out.write(new byte[100_000]);
                    throw new IOException("No space left on device");
                }))
                .hasMessageContainingAll("a.npy", "No space left");
        assertThat(file).hasContent("old");
        assertThat(folder.toFile().list()).containsExactly("a.npy");
    }

    private static byte[] rowMajorRamp() {
        byte[] bytes = new byte[24];
        for (int at = 0; at < 24; at++) {
            bytes[at] = (byte) (at / 12 + 2 * (at / 4 % 3) + 6 * (at % 4));
        }
        return bytes;
    }

    private Path npy(int version, String header, byte[] data) throws IOException {
        String start =
                "\u0093NUMPY" + (char) version + "\0" + (char) header.length() + "\0".repeat(version == 1 ? 1 : 3);
        return Files.write(
                Files.createTempFile(folder, "a", ".npy"), join((start + header).getBytes(ISO_8859_1), data));
    }

    private static byte[] join(byte[] first, byte[] second) {
        byte[] both = Arrays.copyOf(first, first.length + second.length);
        System.arraycopy(second, 0, both, first.length, second.length);
        return both;
    }
}
