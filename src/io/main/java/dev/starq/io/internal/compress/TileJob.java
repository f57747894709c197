package dev.starq.io.internal.compress;

import dev.starq.codec.Candidates;
import dev.starq.codec.Cells;
import dev.starq.formats.description.Coding;
import dev.starq.formats.description.Description;
import dev.starq.io.Compression;
import dev.starq.io.internal.block.ChangedTensor;
import dev.starq.io.internal.block.CollectingTensor;
import dev.starq.io.internal.block.TilePool;
import dev.starq.io.internal.block.Tiling;
import dev.starq.io.internal.cells.MissingCellScan;
import dev.starq.io.internal.cells.Normalisation;
import dev.starq.io.internal.cells.Spread;
import dev.starq.io.internal.cells.Units;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;

/** A scanned array on its way through the wavelet codec. */
record TileJob(
        CollectingTensor raw,
        Tiling tiling,
        Prepared source,
        Compression how,
        WaveletCompressor.Allowance allowance,
        TilePool pool) {
    MissingCellScan scan() {
        return source.scan();
    }

    TileJob with(Prepared other) {
        return new TileJob(raw, tiling, other, how, allowance, pool);
    }

    /** Of the largest valid cell. */
    double magnitude() {
        return scan().spreads().stream()
                .flatMapToDouble(Spread::ends)
                .map(Math::abs)
                .max()
                .orElse(0);
    }

    TileReader reader() {
        Description description = source.description();
        Coding coding = description.coding();
        boolean packed = how.maxError().isPresent()
                && coding.isPacked()
                && !description.type().hasNan();
        Units units = packed
                ? new Units(coding.scale(), coding.offset())
                : source.normalisation() != null ? Units.SAME : Units.safeFor(magnitude());
        return new TileReader(coding.marker(), scan().holes(), source.change(), units, packed, pool);
    }

    Candidates candidates() {
        return TubeCandidates.of(
                new ChangedTensor(raw, reader()), source.description().shape(), how, allowance.mayFit());
    }

    /** The range of the numbers to code. */
    Cells cells(boolean whole) {
        Normalisation normalisation = source.normalisation();
        Units units = reader().units();
        List<Spread> spreads = scan().spreads();
        DoubleSummaryStatistics range = IntStream.range(0, spreads.size())
                .boxed()
                .flatMapToDouble(k -> spreads.get(k)
                        .ends()
                        .map(end -> normalisation == null ? units.of(end, whole) : normalisation.of(end, k)))
                .summaryStatistics();
        return range.getCount() == 0 ? new Cells(0, 0, whole) : new Cells(range.getMin(), range.getMax(), whole);
    }
}
