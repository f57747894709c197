package dev.starq.spark;

import dev.starq.Execution;
import dev.starq.io.ArchiveInfo;
import dev.starq.io.Compression;
import dev.starq.io.Decompression;
import dev.starq.io.FormatException;
import dev.starq.io.internal.archive.Archive;
import dev.starq.io.internal.archive.Compressor;
import dev.starq.io.internal.archive.Report;
import dev.starq.io.internal.archive.Restoration;
import dev.starq.io.internal.array.Grid;
import dev.starq.io.internal.array.Shape;
import dev.starq.io.internal.block.RawLayout;
import dev.starq.io.internal.block.Tiling;
import dev.starq.io.internal.format.RawInput;
import dev.starq.io.internal.format.RawOutput;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.lang.foreign.Arena;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.hadoop.fs.Path;
import org.apache.spark.api.java.JavaSparkContext;

/**
 * Writes and reads .starq archives on Apache Spark. The executors read and write .npy and ENVI files through Hadoop's
 * file system, and the driver holds only singular values and factors. On equal processors, an archive has the bytes
 * that {@code LocalArchives} writes.
 *
 * <p>Threads may share an instance. It does not own the context, and never stops it. An output is replaced whole or not
 * at all, and an input never.
 *
 * <p>The methods throw {@link FormatException} for a damaged file or another format, {@link IllegalArgumentException}
 * for options that do not fit the array, and {@link IllegalStateException} if Spark gives up on a job.
 */
public final class SparkArchives {

    private final Driver driver;

    private SparkArchives(Driver driver) {
        this.driver = driver;
    }

    /** {@return archives on a running context, whose executors have starq on their class path} */
    public static SparkArchives of(JavaSparkContext spark) {
        return new SparkArchives(new Driver(spark, new Executor(spark), (_, _) -> {}));
    }

    /** {@return the same, telling a listener on the driver when each stage starts and ends} */
    public SparkArchives withProgress(Execution.Progress listener) {
        return new SparkArchives(
                new Driver(driver.spark(), driver.executor(), Objects.requireNonNull(listener, "listener")));
    }

    /**
     * Compresses a .npy or ENVI array that is not zipped.
     *
     * @return what the archive holds
     * @throws IOException if a file cannot be read or written
     */
    public ArchiveInfo compress(Path input, Path archive, Compression how) throws IOException {
        HadoopFolder source = around(input), target = around(archive);
        RawInput raw = open(source, input);
        if (how.variable().isPresent()) {
            throw new FormatException(
                    input + ": it has no array named '" + how.variable().get() + "', but one without a name");
        }
        Compressor.check(raw.description(), how);
        Shape folded = Grid.folded(raw.description().shape(), how.axis());
        RawLayout layout = new RawLayout(raw.raster(), how.axis(), raw.offset());
        Tubes tubes = new Tubes(
                Tiling.of(folded.size(0), folded.size(1), folded.size(2), layout.isByRows()),
                raw.description().type().isComplex(),
                folded.size(2),
                source.source(raw.data(), layout));
        List<Path> inputs = raw.names().stream().map(source::resolve).toList();
        try (Staging staging = new Staging(target, List.of(archive.getName()), inputs);
                Arena arena = Arena.ofShared()) {
            Archive result =
                    Compressor.compress(new SparkTensor(driver, tubes), raw.description(), how, arena, Arena::ofShared);
            staging.folder().write("archive", result::write);
            staging.publish("archive", archive.getName());
            return new Report(result, target.size(archive.getName()));
        } catch (UncheckedIOException e) {
            throw Objects.requireNonNull(e.getCause());
        }
    }

    /**
     * Restores an archive into one .npy file, or an ENVI header and its data file.
     *
     * @return the shape of the array that was written
     * @throws IOException if a file cannot be read or written
     */
    public List<Integer> decompress(Path archive, Path output, Decompression what) throws IOException {
        List<String> names = RawOutput.namesOf(output.getName());
        if (names.isEmpty()) {
            throw new IllegalArgumentException(
                    "on Spark the output must be a .npy or .hdr (ENVI) file, but is " + output);
        }
        HadoopFolder source = around(archive);
        try (Staging staging = new Staging(around(output), names, List.of(source.resolve(archive.getName())));
                Arena arena = Arena.ofShared()) {
            Restoration array = new Restoration(fetch(source, archive, arena), what, arena);
            RawOutput raw = RawOutput.of(
                    names, array.description(), array.description().type().written(what.dtype()));
            RawLayout layout = new RawLayout(raw.raster(), array.axis(), raw.prefix().length);
            Tubes tubes =
                    new Tubes(array.tiling(layout.isByRows()), array.type().isComplex(), array.slices(), array::fill);
            staging.concatenate(new Parts(tubes, layout, raw.prefix(), staging.folder()).write(driver), "data");
            staging.folder().write("header", out -> out.write(raw.header()));
            staging.publish("data", names.getFirst());
            if (names.size() > 1) {
                staging.publish("header", names.getLast());
            }
            return array.description().shape().sizes();
        } catch (UncheckedIOException e) {
            throw Objects.requireNonNull(e.getCause());
        }
    }

    /** {@return {@code vector} or {@code scalar}, by the ID of each executor that has worked for this instance} */
    public Map<String, String> kernels() {
        return driver.executor().kernels();
    }

    private HadoopFolder around(Path file) throws IOException {
        return HadoopFolder.around(file, driver.spark().hadoopConfiguration());
    }

    private static RawInput open(HadoopFolder folder, Path input) throws IOException {
        try {
            return RawInput.find(folder, input.getName())
                    .filter(raw -> !raw.zipped())
                    .orElseThrow(
                            () -> new FormatException(
                                    "on Spark the input must be a .npy or ENVI file that is not zipped; starq convert makes one"));
        } catch (FormatException e) {
            throw new FormatException(input + ": " + e.getMessage(), e);
        }
    }

    /** ZIP files are read from their end, which takes a local file. */
    private static Archive fetch(HadoopFolder folder, Path archive, Arena arena) throws IOException {
        java.nio.file.Path copy = Files.createTempFile("starq", ".starq");
        try (InputStream in = folder.open(archive.getName());
                OutputStream out = Files.newOutputStream(copy)) {
            in.transferTo(out);
            return Archive.read(copy, arena);
        } catch (FormatException e) {
            throw new FormatException(String.valueOf(e.getMessage()).replace(copy.toString(), archive.toString()), e);
        } finally {
            Files.delete(copy);
        }
    }
}
