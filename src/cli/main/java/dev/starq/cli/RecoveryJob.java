package dev.starq.cli;

import dev.starq.Execution;
import dev.starq.Tensor;
import dev.starq.Transform;
import dev.starq.command.DtypeOption;
import dev.starq.command.InputArray;
import dev.starq.command.LoadedArray;
import dev.starq.command.Outputs;
import dev.starq.command.TransformOptions;
import dev.starq.methods.Recovery;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** What separate and complete share: their options, and the way from a file to the method. */
abstract class RecoveryJob extends Job {

    /** Runs the method when its result is first needed. */
    interface Solution {
        Recovery.Result run() throws IOException;
    }

    @Mixin
    Input input = new Input();

    @Mixin
    Destination destination = new Destination();

    @Mixin
    DtypeOption numbers = new DtypeOption();

    @Mixin
    TransformOptions transform;

    @Option(
            names = "--tolerance",
            paramLabel = "T",
            description = "End when a round moves less than this share of the result. Default: 1e-8.")
    @Nullable
    Double tolerance;

    @Option(
            names = "--max-rounds",
            paramLabel = "N",
            description = "End after so many rounds, with a warning. Default: 1000.")
    @Nullable
    Integer maxRounds;

    private Recovery.@Nullable Result result;
    private long missing;

    RecoveryJob(String usualTransform) {
        transform = TransformOptions.of(usualTransform);
    }

    /** Refuses wrong usage and outputs that may not be written. */
    final InputArray open(List<Path> outputs) throws IOException {
        fromOptions(transform::checked);
        fromOptions(() -> recovery(Transform.identity(1, 1), Arena.global(), Execution.onThreads(1)));
        List<Path> files = new ArrayList<>();
        for (Path output : outputs) {
            files.addAll(Destination.files(output, this));
        }
        InputArray array = input.open(this, files);
        Outputs.refuseOverwriting(transform.files(), files);
        return array;
    }

    /** Runs the method, unless that has been done. */
    final Recovery.Result solve(
            InputArray array, BiFunction<Recovery, Tensor, Recovery.Result> method, Arena arena, Execution execution)
            throws IOException {
        if (result == null) {
            LoadedArray dataset = array.read(arena);
            Tensor a = dataset.withNan(arena);
            // A transform is fitted to the cells filled in with means.
            missing = dataset.fillMissing();
            result = method.apply(recovery(transform.make(dataset, null, execution), arena, execution), a);
            result.warnings().forEach(this::warn);
        }
        return result;
    }

    final void write(Path output, InputArray source, boolean differences, InputArray.Result tensor) throws IOException {
        source.writeLike(output, numbers, differences, tensor).forEach(this::warn);
    }

    final Summary summary(InputArray array) {
        Recovery.Result done = Objects.requireNonNull(result);
        return Destination.written(destination.path, array.shape())
                .add("rounds", done.rounds())
                .add("converged", done.converged())
                .add("missing_cells", missing);
    }

    private Recovery recovery(Transform under, Arena arena, Execution execution) {
        Recovery recovery = Recovery.of(under, arena, execution);
        recovery = tolerance == null ? recovery : recovery.withTolerance(tolerance);
        return maxRounds == null ? recovery : recovery.withMaxRounds(maxRounds);
    }
}
