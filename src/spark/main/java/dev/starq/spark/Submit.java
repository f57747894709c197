package dev.starq.spark;

import com.google.gson.GsonBuilder;
import dev.starq.io.Compression;
import dev.starq.io.Decompression;
import dev.starq.io.internal.archive.Arguments;
import dev.starq.io.internal.archive.Report;
import dev.starq.io.internal.array.Grid;
import dev.starq.io.internal.format.RawOutput;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.apache.hadoop.fs.Path;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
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

    /** The files that are written beside the output, or as it. */
    abstract List<String> written(String name);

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
            for (String name : written(target.getName())) {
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
                err.println(
                        "starq: warning: executors ran the scalar kernels; they need --add-modules jdk.incubator.vector");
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

        @Option(names = "--rank", paramLabel = "K", description = "A rank for every slice.")
        @Nullable
        Integer rank;

        @Option(names = "--energy", paramLabel = "G", description = "A share of the projected energy.")
        @Nullable
        Double energy;

        @Option(names = "--error", paramLabel = "E", description = "A relative error, rounding included.")
        @Nullable
        Double error;

        @Option(names = "--ratio", paramLabel = "R", description = "A compression ratio.")
        @Nullable
        Double ratio;

        @Option(
                names = "-p",
                paramLabel = "P",
                description = "The slices of the transform, and so the size of the shuffle.")
        @Nullable
        Integer p;

        @Option(
                names = "--transform",
                paramLabel = "NAME",
                description = "data (default), dct, identity, random, haar or dft.")
        String transform = "data";

        @Option(names = "--seed", paramLabel = "N", description = "For the random transform. Default: 0.")
        long seed;

        @Option(
                names = "--precision",
                paramLabel = "auto|float64|float32",
                description = "Of the factors. Default: auto.")
        Compression.Precision precision = Compression.Precision.AUTO;

        @Option(names = "--axis", paramLabel = "N", description = "The axis to transform, from 0. Default: 2.")
        int axis = Grid.DEFAULT_AXIS;

        @Override
        Work prepare() {
            Compression open = Compression.of(Arguments.truncation(rank, energy, error, ratio))
                    .withTransform(transform)
                    .withSeed(seed)
                    .withPrecision(precision)
                    .withAxis(axis);
            Compression how = p == null ? open : open.withP(p);
            return (archives, from, to) -> Report.fields(archives.compress(from, to, how));
        }

        @Override
        List<String> written(String name) {
            return List.of(name);
        }
    }

    @Command(
            name = "decompress",
            description = "Restore a .starq archive into a .npy or .hdr (ENVI) file.",
            sortOptions = false)
    static final class Decompress extends Submit {

        @Option(names = "--slices", paramLabel = "FROM:TO", description = "Only these slices, from 0 and without TO.")
        String slices = ":";

        @Option(
                names = "--dtype",
                paramLabel = "float64|float32|source",
                description = "Of the output. Default: float64.")
        Decompression.Dtype dtype = Decompression.Dtype.FLOAT64;

        @Override
        Work prepare() {
            Decompression what = Arguments.slices(slices).withDtype(dtype);
            return (archives, from, to) -> Map.of("output", output, "shape", archives.decompress(from, to, what));
        }

        @Override
        List<String> written(String name) {
            return RawOutput.namesOf(name);
        }
    }
}
