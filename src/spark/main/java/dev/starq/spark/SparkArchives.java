package dev.starq.spark;

import dev.starq.Execution;
import dev.starq.command.cluster.ClusterFormat;
import dev.starq.command.cluster.ClusterInput;
import dev.starq.command.cluster.ClusterJobs;
import dev.starq.command.cluster.ClusterOutput;
import dev.starq.io.ArchiveInfo;
import dev.starq.io.Compression;
import dev.starq.io.Decompression;
import dev.starq.io.FormatException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.lang.foreign.Arena;
import java.nio.file.Files;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import org.apache.hadoop.fs.Path;
import org.apache.spark.api.java.JavaSparkContext;

/**
 * Writes and reads .starq archives on Apache Spark. The executors read .npy and ENVI files, and write these, TIFF and NetCDF, through Hadoop's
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
        return ClusterJobs.translated(() -> {
            HadoopFolder source = around(input), target = around(archive);
            ClusterInput raw = ClusterInput.open(source, input.getName(), input.toString(), how);
            try (StagingFolder staging = new StagingFolder(
                    target,
                    List.of(archive.getName()),
                    raw.names().stream().map(source::resolve).toList())) {
                return ClusterJobs.compress(raw, how, tubes -> new SparkTensor(driver, tubes), content -> {
                    staging.folder().write("archive", content);
                    staging.publish(Map.of("archive", archive.getName()), List.of());
                    return target.size(archive.getName());
                });
            }
        });
    }

    /**
     * Restores an archive into one .npy, .tif or .nc file, or an ENVI header and its data file.
     *
     * @return the shape of the array that was written
     * @throws IOException if a file cannot be read or written
     */
    public List<Integer> decompress(Path archive, Path output, Decompression what) throws IOException {
        return decompress(archive, output, what, _ -> {});
    }

    List<Integer> decompress(Path archive, Path output, Decompression what, Consumer<String> warnings)
            throws IOException {
        ClusterFormat format = formatOf(output);
        return ClusterJobs.translated(() -> {
            HadoopFolder source = around(archive), target = around(output);
            List<String> stale = format.stale(target);
            try (StagingFolder staging = new StagingFolder(
                            target, format.touched(target), List.of(source.resolve(archive.getName())));
                    Arena arena = Arena.ofShared()) {
                ClusterOutput array = fetch(source, archive, what, format, warnings, arena);
                staging.concatenate(array.written(each -> new Parts(each, staging.folder()).write(driver)), "data");
                Map<String, String> names =
                        new LinkedHashMap<>(Map.of("data", format.names().getFirst()));
                if (format.names().size() > 1) {
                    staging.folder().write("header", out -> out.write(array.header()));
                    names.put("header", format.names().getLast());
                }
                staging.publish(names, stale);

                return array.shape();
            }
        });
    }

    static ClusterFormat formatOf(Path output) {
        return new ClusterFormat(output.getName(), output.toString());
    }

    /** {@return {@code vector} or {@code scalar}, by the ID of each executor that has worked for this instance} */
    public Map<String, String> kernels() {
        return driver.executor().kernels();
    }

    private HadoopFolder around(Path file) throws IOException {
        return HadoopFolder.around(file, driver.spark().hadoopConfiguration());
    }

    /** ZIP files are read from their end, which takes a local file. */
    private static ClusterOutput fetch(
            HadoopFolder folder,
            Path archive,
            Decompression what,
            ClusterFormat format,
            Consumer<String> warnings,
            Arena arena)
            throws IOException {
        java.nio.file.Path copy = Files.createTempFile("starq", ".starq");
        try (InputStream in = folder.open(archive.getName());
                OutputStream out = Files.newOutputStream(copy)) {
            in.transferTo(out);
            return ClusterJobs.restore(copy, archive.toString(), what, format, warnings, arena);
        } finally {
            Files.delete(copy);
        }
    }
}
