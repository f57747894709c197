package dev.starq.cli;

import dev.starq.Execution;
import dev.starq.command.InputArray;
import dev.starq.methods.Recovery;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.util.List;
import picocli.CommandLine.Command;

@Command(
        description = {
            "Fill the missing cells of a tensor so that its rank is low, and keep the others.",
            "The default transform is dct."
        },
        sortOptions = false,
        footer = {
            "%nExamples:",
            "  starq complete cloudy.tif  -o filled.tif",
            "  starq complete gaps.npy --nodata -9999 -o filled.npy"
        })
final class Complete extends RecoveryJob {

    Complete() {
        super("dct");
    }

    @Override
    Output run(Arena arena, Execution execution) throws IOException {
        InputArray array = open(List.of(destination.path));
        Solution filled = () -> solve(array, Recovery::complete, arena, execution);
        write(destination.path, array, false, () -> filled.run().lowRank());
        if (filled.run().rounds() == 0) {
            warn("no cell is missing; --nodata declares a value that marks them");
        }
        return summary(array).output();
    }
}
