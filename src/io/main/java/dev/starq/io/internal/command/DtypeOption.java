package dev.starq.io.internal.command;

import dev.starq.formats.OutputFile;
import dev.starq.formats.array.NumberType;
import dev.starq.formats.description.Description;
import dev.starq.io.Decompression;
import dev.starq.io.internal.restore.Restoration;
import picocli.CommandLine.Option;

/** The option that chooses the numbers of an output. */
public final class DtypeOption {

    @Option(
            names = "--dtype",
            paramLabel = "float64|float32|source",
            description =
                    "The numbers to write. With source, integers are rounded and clamped. Default: float64, but packed numbers stay packed in NetCDF.")
    Decompression.Dtype dtype = Decompression.Dtype.AUTO;

    /** The numbers that the choice means for an array in a file. */
    public NumberType type(Description source, OutputFile file) {
        return Restoration.type(dtype, source, file.packs());
    }

    public Decompression.Dtype dtype() {
        return dtype;
    }
}
