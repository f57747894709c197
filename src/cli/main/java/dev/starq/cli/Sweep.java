package dev.starq.cli;

import dev.starq.Execution;
import dev.starq.Transform;
import dev.starq.cli.internal.report.ArchiveSize;
import dev.starq.cli.internal.report.Csv;
import dev.starq.cli.internal.report.Experiments;
import dev.starq.cli.internal.report.HtmlReport;
import dev.starq.command.LoadedArray;
import dev.starq.command.Outputs;
import dev.starq.command.TransformOptions;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        description = "Run the paper's experiments on your data, and write CSV tables and an HTML report.",
        sortOptions = false,
        footer = {"%nExamples:", "  starq sweep cube.hdr -o report", "  starq sweep clip.mp4 -o report -p 20 --rank 10"
        })
final class Sweep extends Job {

    /** Longer tubes are swept over their leading slices only, which spares an n3 x n3 matrix. */
    private static final int MAX_P = 600;

    /** The relative errors at which the codecs are compared. */
    private static final List<Double> TARGETS = List.of(0.1, 0.03, 0.01, 0.003);

    @Mixin
    Input input = new Input();

    @Option(
            names = {"-o", "--output"},
            required = true,
            paramLabel = "DIR",
            description = "The folder for report.html, errors.csv, methods.csv, norms.csv and bytes.csv.")
    Path folder = Path.of("");

    @Option(
            names = "-p",
            paramLabel = "P",
            description = "The p of the figures that fix it. Default: 10, or what fits.")
    @Nullable
    Integer p;

    @Option(
            names = "--rank",
            paramLabel = "K",
            description = "The rank of the figures that fix it. Default: 5, or what fits.")
    @Nullable
    Integer rank;

    @Override
    Output run(Arena arena, Execution execution) throws IOException {
        requireUsage((p == null || p >= 1) && (rank == null || rank >= 1), "-p and --rank must be at least 1");
        List<Path> outputs = List.of("report.html", "errors.csv", "methods.csv", "norms.csv", "bytes.csv").stream()
                .map(folder::resolve)
                .toList();
        Outputs.checkFolder(folder);
        LoadedArray dataset = input.readFilled(this, outputs, arena);
        List<Transform> transforms = new ArrayList<>();
        int most = Math.min(dataset.tensor().slices(), Math.max(MAX_P, p == null ? 0 : p));
        for (String name : List.of("data", "dct", "identity", "random")) {
            transforms.add(TransformOptions.of(name, most).make(dataset, null, execution));
        }
        int size = Math.min(dataset.tensor().rows(), dataset.tensor().columns());
        Experiments experiments = new Experiments(
                dataset.tensor(),
                transforms,
                p == null ? Math.min(10, transforms.getFirst().p()) : p,
                rank == null ? Math.min(5, size) : rank,
                arena,
                execution);

        List<ArchiveSize> sizes = ArchiveSize.of(dataset.tensor(), TARGETS, execution);
        String title = input.path.getFileName() + " " + dataset;
        List<String> texts = List.of(
                HtmlReport.of(title, experiments, sizes),
                Csv.errors(experiments),
                Csv.methods(experiments),
                Csv.norms(experiments),
                Csv.bytes(sizes));
        Outputs.writeTexts(folder, outputs, texts);
        List<String> tables = outputs.stream().skip(1).map(Path::toString).toList();
        return new Summary()
                .add("report", outputs.getFirst().toString())
                .add("tables", tables, String.join(", ", tables))
                .output();
    }
}
