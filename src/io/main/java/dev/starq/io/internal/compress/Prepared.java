package dev.starq.io.internal.compress;

import dev.starq.PartitionedTensor;
import dev.starq.formats.description.Description;
import dev.starq.io.internal.block.ChangedTensor;
import dev.starq.io.internal.cells.Filling;
import dev.starq.io.internal.cells.MaskPatch;
import dev.starq.io.internal.cells.MissingCellScan;
import dev.starq.io.internal.cells.Moments;
import dev.starq.io.internal.cells.Normalisation;
import dev.starq.io.internal.cells.Spread;
import java.util.List;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * An array made ready for its decomposition.
 *
 * @param raw its values, with the missing cells marked
 * @param change normalises a block if that was asked for, and fills its missing cells
 * @param scan null if there was no need to look at each cell
 */
record Prepared(
        Description description,
        PartitionedTensor raw,
        ChangedTensor.Change change,
        @Nullable MissingCellScan scan,
        @Nullable Normalisation normalisation) {

    /** For an array that seems to have no missing cell. If it has NaN after all, its first pass throws {@link Unchecked.NotFinite}. */
    @SuppressWarnings("serial") // The change travels only within this job.
    static Prepared unscanned(PartitionedTensor raw, Description description) {
        return new Prepared(description, description.mayHoldNan() ? new Unchecked(raw) : raw, _ -> {}, null, null);
    }

    static Prepared scanned(PartitionedTensor raw, Description description, boolean normalise) {
        MissingCellScan scan = MissingCellScan.of(raw, description.coding().marker());
        return of(
                raw,
                description,
                scan,
                normalise ? Normalisation.of(scan, description.type().parts()) : null);
    }

    @SuppressWarnings("serial") // The change travels only within this job.
    private static Prepared of(
            PartitionedTensor raw,
            Description description,
            MissingCellScan scan,
            @Nullable Normalisation normalisation) {
        double marker = description.coding().marker();
        double[] means = scan.means(description.type().parts());

        Filling filling =
                normalisation == null ? new Filling(marker, means) : new Filling(Double.NaN, new double[means.length]);
        ChangedTensor.Change fill = scan.holes().only(filling);
        return new Prepared(
                description,
                raw,
                block -> {
                    if (normalisation != null) {
                        normalisation.apply(block, marker);
                    }
                    fill.apply(block);
                },
                scan,
                normalisation);
    }

    PartitionedTensor tensor() {
        return new ChangedTensor(raw, change);
    }

    /** For a normalised array: the same with each slice magnified by a factor. */
    Prepared magnified(IntToDoubleFunction factor) {
        return of(
                raw,
                description,
                Objects.requireNonNull(scan),
                Objects.requireNonNull(normalisation).magnified(factor));
    }

    List<MaskPatch> patches() {
        return scan == null ? List.of() : scan.patches();
    }

    /** The norm of the cells of {@link #tensor} that are not filled in; empty if none is. */
    OptionalDouble validNorm() {
        return patches().isEmpty() ? OptionalDouble.empty() : OptionalDouble.of(scannedNorm());
    }

    /** The same for any array that was scanned. */
    double scannedNorm() {
        List<Spread> spreads = Objects.requireNonNull(scan).spreads();
        return IntStream.range(0, spreads.size())
                .mapToDouble(k -> {
                    Moments all = spreads.get(k).all();
                    return normalisation == null
                            ? all.norm()
                            : all.deviation() == 0
                                    ? 0
                                    : all.deviation() / normalisation.scales()[k];
                })
                .reduce(0, Math::hypot);
    }
}
