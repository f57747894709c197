package dev.starq.cli;

import dev.starq.io.Compression;
import dev.starq.io.internal.array.Grid;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that say which array of a file to read, and which way round. */
final class Selection {

    @Option(
            names = "--var",
            paramLabel = "NAME",
            description = "The variable to read. Default: the only one with three axes.")
    @Nullable
    String variable;

    @Option(names = "--axis", paramLabel = "N", description = "The axis to transform, counted from 0. Default: 2.")
    int axis = Grid.DEFAULT_AXIS;

    Compression apply(Compression how) {
        return (variable == null ? how : how.withVariable(variable)).withAxis(axis);
    }
}
