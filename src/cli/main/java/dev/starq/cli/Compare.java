package dev.starq.cli;

import dev.starq.Execution;
import dev.starq.Transform;
import dev.starq.Truncation;
import dev.starq.cli.internal.report.ArchiveSize;
import dev.starq.cli.internal.report.Comparison;
import dev.starq.cli.internal.report.Result;
import dev.starq.command.LoadedArray;
import dev.starq.command.TransformOptions;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        description = {
            "Compare the star-Q SVD with SVDII, the HOSVD and the matrix SVD.",
            "SVDII keeps the same energy; the rows with k2 store as many numbers. A second table has the bytes of both codecs at the first error."
        },
        sortOptions = false,
        footer = {"%nExample:", "  starq compare cube.hdr -p 10 --rank 5"})
final class Compare extends Job {

    private static final String LINE = "%-15s %5s %5s %15s %18s", SIZE_LINE = "%n%-27s %15s %18s";

    /** Below this, the error of a rank is mere rounding, and no target for a codec. */
    private static final double LEAST_TARGET = 1e-6;

    @Mixin
    Input input = new Input();

    @Option(names = "--rank", required = true, paramLabel = "K", description = "The rank of every slice.")
    int rank;

    @Mixin
    TransformOptions transform = new TransformOptions();

    @Override
    Output run(Arena arena, Execution execution) throws IOException {
        requireUsage(transform.hasP(), "Missing required option: '-p=P'");
        fromOptions(transform::checked);
        fromOptions(() -> Truncation.rank(rank));
        LoadedArray dataset = input.readFilled(this, List.of(), arena);
        Transform q = transform.make(dataset, Truncation.rank(rank), execution);
        List<Result> results = new ArrayList<>(Comparison.atRank(dataset.tensor(), q, rank, execution));
        results.addAll(Comparison.atEqualStorage(dataset.tensor(), q.p(), rank, execution));

        StringBuilder table =
                new StringBuilder(LINE.formatted("method", "p", "k", "relative error", "compression ratio"));
        List<Object> objects = new ArrayList<>();
        List<ArchiveSize> sizes = ArchiveSize.of(
                dataset.tensor(),
                List.of(Math.clamp(results.getFirst().relativeError(), LEAST_TARGET, 1 - LEAST_TARGET)),
                execution);
        for (Result result : results) {
            table.append(String.format(
                    Locale.ROOT,
                    "%n" + LINE,
                    result.method(),
                    result.p() == 0 ? "" : result.p(),
                    result.k(),
                    Summary.digits(result.relativeError(), 6),
                    Summary.digits(result.compressionRatio(), 4)));
            Summary object = new Summary().hidden("method", result.method()).hidden("k", result.k());
            if (objects.isEmpty()) {
                object.hidden("codecs", sizes.stream().map(Compare::json).toList());
            }
            objects.add((result.p() == 0 ? object : object.hidden("p", result.p()))
                    .hidden("relative_error", result.relativeError())
                    .hidden("compression_ratio", result.compressionRatio())
                    .output()
                    .json());
        }
        table.append(System.lineSeparator()).append(SIZE_LINE.formatted("codec", "relative error", "bytes"));
        sizes.forEach(size ->
                table.append(SIZE_LINE.formatted(size.codec(), Summary.digits(size.relativeError(), 6), size.bytes())));
        return new Output(objects, table.toString());
    }

    private static Object json(ArchiveSize size) {
        return new Summary()
                .hidden("codec", size.codec())
                .hidden("relative_error", size.relativeError())
                .hidden("bytes", size.bytes())
                .output()
                .json();
    }
}
