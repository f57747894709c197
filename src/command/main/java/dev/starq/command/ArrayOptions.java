package dev.starq.command;

import dev.starq.formats.array.Grid;
import dev.starq.formats.description.Attribute;
import dev.starq.io.Compression;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that say how to take an array. */
public final class ArrayOptions {

    @Option(names = "--axis", paramLabel = "N", description = "The axis to transform, counted from 0. Default: 2.")
    int axis = Grid.DEFAULT_AXIS;

    @Option(
            names = "--nodata",
            paramLabel = "VALUE",
            description = "A stored number that marks a missing cell, beside those that the file declares.")
    @Nullable
    String nodata;

    /** An {@link IllegalArgumentException} is wrong usage. */
    OptionalDouble nodata() {
        if (nodata == null || nodata.equalsIgnoreCase("nan")) {
            return OptionalDouble.empty();
        }
        if (Double.isNaN(Attribute.parse(nodata))) {
            throw new IllegalArgumentException("--nodata must be a number, but is '" + nodata + "'");
        }
        return OptionalDouble.of(Attribute.parse(nodata));
    }

    public Compression apply(Compression how) {
        return (nodata().isPresent() ? how.withNodata(nodata().getAsDouble()) : how).withAxis(axis);
    }
}
