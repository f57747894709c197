package dev.starq.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.starq.ElementType;
import dev.starq.Engine;
import dev.starq.Tensor;
import dev.starq.Truncation;
import dev.starq.formats.InputFile;
import dev.starq.formats.RawFormat;
import dev.starq.formats.array.Grid;
import dev.starq.formats.array.ModeOrder;
import dev.starq.formats.array.NumberType;
import dev.starq.formats.array.Shape;
import dev.starq.formats.file.Folder;
import dev.starq.formats.numpy.Npy;
import dev.starq.io.ArchiveInfo;
import dev.starq.io.Compression;
import dev.starq.io.Decompression;
import dev.starq.io.internal.output.AtomicFile;
import dev.starq.io.local.LocalArchives;
import dev.starq.testkit.Shared;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.lang.foreign.Arena;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Embedded Spark against the single machine: the files must be the same, byte for byte. */
class LocalSparkTest {

    /** Local files under another scheme. Hadoop reads their permissions only through a file: URI. */
    abstract static class OtherScheme extends RawLocalFileSystem {
        @Override
        public FileStatus getFileStatus(org.apache.hadoop.fs.Path file) throws IOException {
            FileStatus local = super.getFileStatus(file);
            return new FileStatus(
                    local.getLen(),
                    local.isDirectory(),
                    1,
                    local.getBlockSize(),
                    local.getModificationTime(),
                    local.getPath());
        }
    }

    /** Like HDFS, it concatenates files and refuses to rename over one. */
    public static final class PlainFileSystem extends OtherScheme {
        @Override
        public URI getUri() {
            return URI.create("plain:///");
        }

        @Override
        public boolean rename(org.apache.hadoop.fs.Path from, org.apache.hadoop.fs.Path to) throws IOException {
            return !exists(to) && super.rename(from, to);
        }
    }

    /** Like S3A it throws rather than rename over a file, and like an encryption zone it offers to concatenate, but will not. */
    public static final class StrictFileSystem extends OtherScheme {
        @Override
        public URI getUri() {
            return URI.create("strict:///");
        }

        @Override
        public boolean rename(org.apache.hadoop.fs.Path from, org.apache.hadoop.fs.Path to) throws IOException {
            if (exists(to) || (from.getName().equals("header") && to.getName().startsWith("refused"))) {
                throw new IOException("cannot rename to " + to);
            }
            return super.rename(from, to);
        }

        @Override
        public void concat(org.apache.hadoop.fs.Path target, org.apache.hadoop.fs.Path[] parts) throws IOException {
            throw new IOException("concat is forbidden here");
        }
    }

    private static JavaSparkContext spark;
    private static SparkArchives archives;

    @TempDir
    Path folder;

    @BeforeAll
    static void start() {
        spark = new JavaSparkContext(new SparkConf()
                .setMaster("local[2]")
                .setAppName("test")
                .set("spark.ui.enabled", "false")
                .set("spark.driver.host", "127.0.0.1")
                .set("spark.serializer", "org.apache.spark.serializer.KryoSerializer")
                // Far less than any of the tensors or their transforms.
                .set("spark.driver.maxResultSize", "4m")
                .set("spark.hadoop.fs.strict.impl", StrictFileSystem.class.getName())
                .set("spark.hadoop.fs.plain.impl", PlainFileSystem.class.getName()));
        archives = SparkArchives.of(spark);
    }

    @AfterAll
    static void stop() {
        spark.close();
    }

    private static org.apache.hadoop.fs.Path on(String scheme, Path file) {
        return new org.apache.hadoop.fs.Path(scheme + "://" + file);
    }

    private void assertSameFiles(String scheme, Path input, Compression how, String suffix, Decompression what)
            throws IOException {
        Path local = folder.resolve("local.starq"), cluster = folder.resolve("spark.starq");
        ArchiveInfo expected = LocalArchives.of().compress(input, local, how);

        assertThat(archives.compress(on(scheme, input), on(scheme, cluster), how))
                .hasToString(expected.toString());
        assertThat(Files.mismatch(cluster, local)).isEqualTo(-1);

        assertThat(archives.decompress(on(scheme, cluster), on(scheme, folder.resolve("spark" + suffix)), what))
                .isEqualTo(LocalArchives.of().decompress(local, folder.resolve("local" + suffix), what));
        for (String name : RawFormat.of("spark" + suffix).orElseThrow().names()) {
            assertThat(Files.mismatch(folder.resolve(name), folder.resolve(name.replace("spark", "local"))))
                    .isEqualTo(-1);
        }
        assertThat(Folder.around(local).names()).noneMatch(name -> name.startsWith("."));
    }

    @ParameterizedTest
    @CsvSource({"jasper.hdr, rank", "jasper.img, energy", "jasper.hdr, error", "corn.hdr, error"})
    void realDataGivesTheFilesOfOneMachine(String name, String kind) throws IOException {
        Compression how = switch (kind) {
            case "rank" -> Compression.of(Truncation.rank(5)).withP(10).withPrecision(Compression.Precision.FLOAT64);
            case "energy" -> Compression.of(Truncation.energy(0.999)).withTransform("dct");
            default -> Compression.of(Truncation.relativeError(0.02));
        };

        assertSameFiles(
                "file",
                Shared.file("data/" + name),
                how,
                ".hdr",
                Decompression.whole().withDtype(Decompression.Dtype.SOURCE));
        assertThat(archives.kernels())
                .containsExactly(Map.entry("driver", Engine.isVectorised() ? "vector" : "scalar"));
    }

    @Test
    void anotherFileSystemTakesComplexNumbersAndMissingCellsAndReplacesOutputs() throws IOException {
        Path input = Cubes.write(folder.resolve("a b.npy"), ElementType.COMPLEX64, 90, 80, 70, Double.NaN);
        Files.writeString(folder.resolve("spark.starq"), "old");
        Files.writeString(folder.resolve("spark.npy"), "old");

        assertSameFiles(
                "plain",
                input,
                Compression.of(Truncation.rank(3)).withP(9).withAxis(0),
                ".npy",
                Decompression.whole().withSlices(2, 60).withRows(7, 71).withColumns(30, 33));
    }

    @ParameterizedTest
    @CsvSource({".hdr", ".tif", ".nc"})
    void aStrictFileSystemTakesANormalisedArchiveAndReplacesOutputs(String suffix) throws IOException {
        Path input = Cubes.write(folder.resolve("a.npy"), ElementType.FLOAT32, 91, 81, 71, -9999);
        Files.writeString(folder.resolve("spark.starq"), "old");
        Files.writeString(folder.resolve("spark" + suffix), "old");

        assertSameFiles(
                "strict",
                input,
                Compression.of(Truncation.rank(2)).withP(4).withNodata(-9999).withNormalisation(true),
                suffix,
                Decompression.whole());
    }

    @Test
    void aPairThatCannotBePublishedLeavesTheOldOne() throws IOException {
        Path archive = folder.resolve("a.starq"),
                header = Files.writeString(folder.resolve("refused.hdr"), "old"),
                data = Files.writeString(folder.resolve("refused.img"), "old");
        LocalArchives.of()
                .compress(
                        Cubes.write(folder.resolve("a.npy"), ElementType.FLOAT32, 9, 8, 7, 0),
                        archive,
                        Compression.of(Truncation.rank(1)));

        assertThatThrownBy(
                        () -> archives.decompress(on("strict", archive), on("strict", header), Decompression.whole()))
                .hasMessageContaining("refused to rename");
        assertThat(List.of(Files.readString(header), Files.readString(data))).containsOnly("old");
    }

    /** With 700 rows, the vectors of one slice exceed the driver's limit; with 300, those of a few slices do. */
    @ParameterizedTest
    @CsvSource({"700, 2", "300, 8"})
    void factorsBeyondTheLimitOfOneJobArriveInSeveral(int size, int slices) throws IOException {
        Path input = Cubes.write(folder.resolve("a.npy"), ElementType.FLOAT32, size, size, 8, 0);

        assertSameFiles(
                "file",
                input,
                Compression.of(Truncation.rank(size * 2 / 3))
                        .withP(slices)
                        .withPrecision(Compression.Precision.FLOAT64),
                ".npy",
                Decompression.whole().withSlices(0, 1));
    }

    @Test
    void anOutputThatReachesTheInputThroughALinkIsRefused() throws IOException {
        Path input = Cubes.write(folder.resolve("a.npy"), ElementType.FLOAT32, 9, 8, 7, 0),
                link = Files.createSymbolicLink(folder.resolve("link"), folder);

        assertThatThrownBy(() -> archives.compress(
                        on("file", input), on("file", link.resolve("a.npy")), Compression.of(Truncation.rank(1))))
                .hasMessageContaining("is the input");
    }

    @Test
    void eachAxisOfAColourVideoGetsItsOwnTransform() throws IOException {
        Path folded = Cubes.write(folder.resolve("a.npy"), ElementType.FLOAT32, 90, 80, 60, 0),
                input = folder.resolve("b.npy");
        Tensor a = InputFile.open(folded)
                .read(null, Grid.DEFAULT_AXIS, Arena.ofAuto())
                .tensor();
        AtomicFile.write(
                input,
                out -> Npy.write(Grid.unfolding(a, Shape.of(90, 80, 20, 3), ModeOrder.PLAIN), NumberType.FLOAT32, out));

        assertSameFiles(
                "file",
                input,
                Compression.of(Truncation.rank(4)).withEachAxis(List.of("data"), List.of(6, 2)),
                ".npy",
                Decompression.whole());
    }

    @ParameterizedTest
    @CsvSource({"true", "false"})
    void theWaveletCodecGivesTheFilesOfOneMachine(boolean bounded) throws IOException {
        Path input = Cubes.write(folder.resolve("a.npy"), ElementType.FLOAT32, 700, 600, 4, Double.NaN);
        assertSameFiles(
                "file",
                input,
                bounded ? Compression.bounded(0.001) : Compression.wavelet(0.05),
                ".tif",
                Decompression.whole().withSlices(1, 3).withRows(5, 690).withColumns(250, 560));
    }

    @Test
    void theDftOfRealDataIsPaired() throws IOException {
        Path input = Cubes.write(folder.resolve("a.npy"), ElementType.FLOAT32, 90, 80, 70, 0);

        assertSameFiles(
                "file",
                input,
                Compression.of(Truncation.compressionRatio(30)).withTransform("dft"),
                ".npy",
                Decompression.whole());
    }

    @Test
    void badInputIsRefusedByCauseAndNothingIsWritten() throws IOException {
        Path input = Cubes.write(folder.resolve("a.npy"), ElementType.FLOAT64, 90, 80, 70, Double.POSITIVE_INFINITY);
        Path text = Files.writeString(folder.resolve("a.txt"), "no tensor"), archive = folder.resolve("a.starq");
        Compression how = Compression.of(Truncation.rank(1));

        assertThatThrownBy(() -> archives.compress(on("file", input), on("file", archive), how))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessage("the tensor holds Infinity at (89, 78, 3)");
        assertThatThrownBy(() -> archives.compress(on("file", text), on("file", archive), how))
                .hasMessageContainingAll("a.txt", ".npy or ENVI");
        assertThatThrownBy(() -> archives.compress(on("file", input), on("file", input), how))
                .hasMessageContaining("is the input");
        assertThatThrownBy(() -> archives.decompress(on("file", text), on("file", input), Decompression.whole()))
                .hasMessageContainingAll("a.txt", "not a .starq archive");
        assertThat(Folder.around(input).names()).containsExactlyInAnyOrder("a.npy", "a.txt");
    }

    @Test
    void replacingALocalFileRemovesItsOldChecksums() throws IOException {
        Path input = Cubes.write(folder.resolve("a.npy"), ElementType.FLOAT32, 9, 8, 7, 0),
                archive = folder.resolve("a.starq");
        org.apache.hadoop.fs.FileSystem checked = org.apache.hadoop.fs.FileSystem.getLocal(spark.hadoopConfiguration());
        try (OutputStream out = checked.create(on("file", archive))) {
            out.write(new byte[2000]);
        }
        assertThat(folder.resolve(".a.starq.crc")).exists();
        archives.compress(on("file", input), on("file", archive), Compression.of(Truncation.rank(1)));
        try (InputStream in = checked.open(on("file", archive))) {
            assertThat(in.readAllBytes()).isEqualTo(Files.readAllBytes(archive));
        }
    }
}
