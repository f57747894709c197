package dev.starq.spark;

import com.google.gson.GsonBuilder;
import dev.starq.command.ArrayOptions;
import dev.starq.command.JsonFields;
import dev.starq.command.RestoreOptions;
import dev.starq.command.TargetOptions;
import dev.starq.command.TransformOptions;
import dev.starq.io.ArchiveInfo;
import dev.starq.io.Compression;
import dev.starq.io.Decompression;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.apache.hadoop.fs.Path;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** A command that runs on a Spark context of its own. Its options mean what those of {@code starq} do. */
abstract class Submit implements Callable<Integer> {

    interface Work {
        Map<String, Object> run(SparkArchives archives, Path input, Path output) throws IOException;
    }

    @Spec
    CommandSpec spec = CommandSpec.create();

    @Parameters(paramLabel = "INPUT", description = "The file to read.")
    String input = "";

    @Option(
            names = {"-o", "--output"},
            required = true,
            paramLabel = "OUTPUT",
            description = "The file to write.")
    String output = "";

    @Option(names = "--force", description = "Overwrite an existing output.")
    boolean force;

    @Option(names = "--json", description = "Changes nothing: the result is always JSON.")
    boolean json;

    /** An {@link IllegalArgumentException} is wrong usage. */
    abstract Work prepare();

    /** Returns the files that are written beside the output, or as it. */
    abstract List<String> written(HadoopFolder folder, Path file) throws IOException;

    final void warn(String message) {
        spec.commandLine().getErr().println("starq: warning: " + message);
    }

    @Override
    public final Integer call() throws IOException {
        Work work;
        try {
            work = prepare();
        } catch (IllegalArgumentException e) {
            throw new ParameterException(spec.commandLine(), e.getMessage(), e);
        }
        PrintWriter err = spec.commandLine().getErr();
        try (JavaSparkContext spark = new JavaSparkContext(new SparkConf().setIfMissing("spark.app.name", "starq"))) {
            Path target = new Path(output);
            HadoopFolder folder = HadoopFolder.around(target, spark.hadoopConfiguration());
            for (String name : written(folder, target)) {
                if (!force && folder.isFile(name)) {
                    throw new IOException(folder.resolve(name) + " exists; use --force to overwrite it");
                }
            }
            SparkArchives archives = SparkArchives.of(spark).withProgress((stage, share) -> {
                if (share == 0) {
                    err.println("starq: " + stage);
                }
            });
            Map<String, Object> result = new LinkedHashMap<>(work.run(archives, new Path(input), target));
            result.put("executor_kernels", archives.kernels());
            if (archives.kernels().containsValue("scalar")) {
                warn("executors ran the scalar kernels; they need --add-modules jdk.incubator.vector");
            }
            spec.commandLine()
                    .getOut()
                    .println(new GsonBuilder().disableHtmlEscaping().create().toJson(result));
        }
        return 0;
    }

    @Command(
            name = "compress",
            description = "Compress a .npy or ENVI file into a .starq archive.",
            sortOptions = false)
    static final class Compress extends Submit {

        @Mixin
        TargetOptions target = new TargetOptions();

        @Mixin
        TransformOptions transform = new TransformOptions();

        @Mixin
        ArrayOptions array = new ArrayOptions();

        @Override
        Work prepare() {
            Compression how = array.apply(target.compression());
            TransformOptions chosen = transform.checked();
            return (archives, from, to) -> {
                ArchiveInfo archive = archives.compress(
                        from, to, chosen.apply(how, spec.commandLine().getParseResult()));
                archive.warnings().forEach(this::warn);
                return JsonFields.of(archive);
            };
        }

        @Override
        List<String> written(HadoopFolder folder, Path file) {
            return List.of(file.getName());
        }
    }

    @Command(
            name = "decompress",
            description = "Restore a .starq archive into a .npy, .hdr (ENVI), .tif or .nc file.",
            sortOptions = false)
    static final class Decompress extends Submit {

        @Mixin
        RestoreOptions options = new RestoreOptions();

        @Override
        Work prepare() {
            Decompression what = options.decompression();
            return (archives, from, to) -> JsonFields.ofOutput(output, archives.decompress(from, to, what, this::warn));
        }

        @Override
        List<String> written(HadoopFolder folder, Path file) throws IOException {
            return SparkArchives.formatOf(file).touched(folder);
        }
    }
}
