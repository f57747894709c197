package dev.starq.io.internal.compress;

import dev.starq.codec.Loop;
import dev.starq.formats.array.Grid;
import dev.starq.formats.array.ModeOrder;
import dev.starq.formats.array.Shape;
import dev.starq.formats.description.Description;
import dev.starq.io.ArchiveInfo;
import dev.starq.io.Compression;
import dev.starq.io.internal.archive.Archive;
import dev.starq.io.internal.archive.Errors;
import dev.starq.io.internal.archive.MissingCells;
import dev.starq.io.internal.archive.Report;
import dev.starq.io.internal.block.CollectingTensor;
import dev.starq.io.internal.block.Tiling;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/** Turns an array into an archive of the wavelet codec, wherever it lies. */
public final class WaveletCompressor {
    /**
     * What the driver itself may spend.
     *
     * @param loop runs the planner's trials, and shares out the work within a single tile
     * @param mayFit whether memory allows U3 where nobody has asked for it
     */
    public record Allowance(Loop loop, boolean mayFit) {}

    private WaveletCompressor() {}

    static void check(Description description, Compression how) {
        if (description.type().isComplex()) {
            throw new IllegalArgumentException("the wavelet codec takes no complex numbers, but the array is "
                    + description + "; the svd codec does");
        }
        TubeCandidates.check(how);
    }

    /** Tiles that are nearly square and nearly equal, with at most so many tubes. */
    public static Tiling tiling(Shape folded, boolean byRows, int tubes) {
        int line = folded.size(byRows ? 1 : 0), lines = folded.size(byRows ? 0 : 1);
        int width = evenly(line, Math.max((int) Math.sqrt(tubes), tubes / lines));
        return Tiling.ofRectangles(folded.size(0), folded.size(1), byRows, width, evenly(lines, tubes / width));
    }

    private static int evenly(int length, int most) {
        return Math.ceilDiv(length, Math.ceilDiv(length, most));
    }

    static ArchiveInfo compress(
            CollectingTensor raw,
            Tiling tiling,
            Allowance allowance,
            Description description,
            List<String> warnings,
            Compression how,
            Supplier<Arena> arenas,
            Compressor.Destination destination)
            throws IOException {
        boolean bounded = how.maxError().isPresent();
        TileJob job =
                TileJob.of(raw, tiling, Prepared.of(raw, description, how.isNormalised() && !bounded), how, allowance);
        TileSurvey.requireFinite(job);
        try (Arena arena = arenas.get()) {
            TilePass pass = bounded
                    ? bounded(job, how.maxError().getAsDouble(), arena)
                    : new WaveletTarget(how.truncation().errorLimit().orElseThrow(), arena).code(job);
            ErrorStatistics variation = pass.variation();
            Archive archive = new Archive(
                    description,
                    ModeOrder.of(description.shape(), how.axis()),
                    pass.stored(),
                    MissingCells.of(job.source().patches(), Grid.folded(description.shape(), how.axis()), arena),
                    pass.job().source().normalisation(),
                    new Errors(pass.relativeError(), pass.relativeError(), 0, variation.errors()));
            List<String> all = new ArrayList<>(warnings);
            if (bounded && how.isNormalised()) {
                all.add("normalising changes nothing here: the bound on each cell is in the cell's own units");
            }
            if (how.precision() != Compression.Precision.AUTO) {
                all.add("the precision " + how.precision()
                        + " changes nothing here: the wavelet codec stores no factors");
            }
            variation.warning(bounded || how.isNormalised()).ifPresent(all::add);
            return new Report(archive, destination.write(archive::write), all);
        }
    }

    private static TilePass bounded(TileJob job, double most, Arena arena) {
        Description description = job.source().description();
        CellBound bound = CellBound.of(
                description, most, job.magnitude(), description.type().hasNan() && TileSurvey.isWhole(job));

        return TilePass.of(
                job,
                job.planner(bound.whole()).forWidth(bound.width(job.reader().units())),
                bound,
                arena);
    }
}
