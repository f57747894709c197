package dev.starq.cli;

import dev.starq.Execution;
import dev.starq.Tensor;
import dev.starq.cli.internal.report.Csv;
import dev.starq.cli.internal.report.ScorePage;
import dev.starq.command.LoadedArray;
import dev.starq.command.Outputs;
import dev.starq.command.TransformOptions;
import dev.starq.methods.Tcam;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        description = {
            "Find the principal components of subjects x features x times: TCAM.",
            "The default transform is dct."
        },
        sortOptions = false,
        footer = {"%nExample:", "  starq tcam study.npy -o components --components 3"})
final class Components extends Job {

    @Mixin
    Input input = new Input();

    @Option(
            names = {"-o", "--output"},
            required = true,
            paramLabel = "DIR",
            description = "The folder for scores.csv, loadings.csv and report.html.")
    Path folder = Path.of("");

    @Option(names = "--components", paramLabel = "N", description = "How many to find. Default: 2.")
    int count = 2;

    @Mixin
    TransformOptions transform = TransformOptions.of("dct");

    @Override
    Output run(Arena arena, Execution execution) throws IOException {
        requireUsage(count >= 1, "--components must be at least 1, but is " + count);
        fromOptions(transform::checked);
        List<Path> outputs = Stream.of("scores.csv", "loadings.csv", "report.html")
                .map(folder::resolve)
                .toList();
        Outputs.checkFolder(folder);
        LoadedArray dataset = input.readFilled(this, outputs, arena);
        Tcam tcam = Tcam.fit(dataset.tensor(), count, transform.make(dataset, null, execution), arena, execution);
        Tensor scores = tcam.scores(dataset.tensor());
        Outputs.writeTexts(
                folder,
                outputs,
                List.of(
                        Csv.components("subject", scores),
                        Csv.components("feature", tcam.loadings()),
                        ScorePage.of(input.path.getFileName() + " " + dataset, tcam, scores)));
        List<Double> explained = Arrays.stream(tcam.explained()).boxed().toList();
        return new Summary()
                .add(
                        "explained",
                        explained,
                        explained.stream()
                                .map(share -> Summary.digits(share, 10))
                                .collect(Collectors.joining(" ")))
                .hidden("slices", Arrays.stream(tcam.slices()).boxed().toList())
                .add("scores", outputs.get(0).toString())
                .add("loadings", outputs.get(1).toString())
                .add("report", outputs.get(2).toString())
                .output();
    }
}
