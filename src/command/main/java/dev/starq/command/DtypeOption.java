package dev.starq.command;

import dev.starq.io.Decompression;
import picocli.CommandLine.Option;

/** The option that chooses the numbers of an output. */
public final class DtypeOption {

    @Option(
            names = "--dtype",
            paramLabel = "float64|float32|source",
            description =
                    "The numbers to write. With source, integers are rounded and clamped. Default: float64, but packed numbers stay packed in NetCDF.")
    Decompression.Dtype dtype = Decompression.Dtype.AUTO;
}
