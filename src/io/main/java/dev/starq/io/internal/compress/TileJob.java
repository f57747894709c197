package dev.starq.io.internal.compress;

import dev.starq.codec.Candidates;
import dev.starq.codec.Cells;
import dev.starq.codec.Planner;
import dev.starq.codec.Sample;
import dev.starq.formats.description.Coding;
import dev.starq.formats.description.Description;
import dev.starq.io.Compression;
import dev.starq.io.internal.block.ChangedTensor;
import dev.starq.io.internal.block.CollectingTensor;
import dev.starq.io.internal.block.TilePool;
import dev.starq.io.internal.block.Tiling;
import dev.starq.io.internal.cells.MissingCellScan;
import dev.starq.io.internal.cells.Moments;
import dev.starq.io.internal.cells.Normalisation;
import dev.starq.io.internal.cells.Spread;
import dev.starq.io.internal.cells.Units;
import java.util.DoubleSummaryStatistics;
import java.util.List;

/** A scanned array on its way through the wavelet codec. */
record TileJob(
        CollectingTensor raw,
        Tiling tiling,
        Prepared source,
        Compression how,
        WaveletCompressor.Allowance allowance,
        TileReader reader,
        double magnitude) {

    /** Scans the array if that has not been done. The magnitude is that of its largest valid cell. */
    static TileJob of(
            CollectingTensor raw,
            Tiling tiling,
            Prepared source,
            Compression how,
            WaveletCompressor.Allowance allowance) {
        double magnitude = 0;
        for (Spread spread : source.scan().spreads()) {
            magnitude = Math.max(magnitude, spread.magnitude());
        }
        Description description = source.description();
        Coding coding = description.coding();
        boolean packed = how.maxError().isPresent()
                && coding.isPacked()
                && !description.type().hasNan();
        Units units = packed
                ? new Units(coding.scale(), coding.offset())
                : source.normalisation() != null ? Units.SAME : Units.safeFor(magnitude);
        TileReader reader =
                new TileReader(coding.marker(), source.scan().holes(), source.change(), units, packed, new TilePool());
        return new TileJob(raw, tiling, source, how, allowance, reader, magnitude);
    }

    MissingCellScan scan() {
        return source.scan();
    }

    TileJob with(Prepared other) {
        return of(raw, tiling, other, how, allowance);
    }

    Candidates candidates() {
        return TubeCandidates.of(
                new ChangedTensor(raw, reader), source.description().shape(), how, allowance.mayFit());
    }

    /** Returns a planner whose sample suits the transforms among which it may choose. */
    Planner planner(boolean whole) {
        Candidates candidates = candidates();
        Sample sample = TileSurvey.sample(this);
        return new Planner(candidates.isLocal() ? sample.shortened() : sample, candidates, cells(whole));
    }

    /** Returns the range of the numbers to code. */
    Cells cells(boolean whole) {
        Normalisation normalisation = source.normalisation();
        List<Spread> spreads = scan().spreads();
        DoubleSummaryStatistics range = new DoubleSummaryStatistics();
        for (int k = 0; k < spreads.size(); k++) {
            for (Moments end : List.of(spreads.get(k).lowest(), spreads.get(k).highest())) {
                if (end.count() > 0) {
                    range.accept(
                            normalisation == null
                                    ? reader.units().of(end.real(), whole)
                                    : normalisation.of(end.real(), k));
                }
            }
        }
        return range.getCount() == 0 ? new Cells(0, 0, whole) : new Cells(range.getMin(), range.getMax(), whole);
    }
}
