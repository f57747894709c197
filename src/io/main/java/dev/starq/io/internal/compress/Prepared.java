package dev.starq.io.internal.compress;

import dev.starq.ElementType;
import dev.starq.Mode;
import dev.starq.PartitionedTensor;
import dev.starq.formats.description.Description;
import dev.starq.io.internal.block.ChangedTensor;
import dev.starq.io.internal.cells.Filling;
import dev.starq.io.internal.cells.MaskPatch;
import dev.starq.io.internal.cells.MissingCellScan;
import dev.starq.io.internal.cells.Moments;
import dev.starq.io.internal.cells.Normalisation;
import dev.starq.io.internal.cells.Spread;
import java.io.Serializable;
import java.util.List;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * An array as its decomposition sees it: normalised if that was asked for, and with its missing cells filled in. The
 * scan of its cells rides on the first pass that is made. It is for one thread.
 */
@SuppressWarnings("serial") // Its tasks travel only within this job.
final class Prepared implements PartitionedTensor {
    private record Scanned<R extends Serializable>(MissingCellScan scan, R result) implements Serializable {}

    private final Description description;
    private final PartitionedTensor raw;
    private final @Nullable Normalisation normalisation;
    private @Nullable MissingCellScan scan;
    private int passes;

    private Prepared(
            Description description,
            PartitionedTensor raw,
            @Nullable MissingCellScan scan,
            @Nullable Normalisation normalisation) {
        this.description = description;
        this.raw = raw;
        this.scan = scan;
        this.normalisation = normalisation;
    }

    /** Normalising needs the spread of each slice beforehand, and so takes a pass of its own. */
    static Prepared of(PartitionedTensor raw, Description description, boolean normalise) {
        Prepared plain = new Prepared(description, raw, null, null);
        return normalise
                ? new Prepared(
                        description,
                        raw,
                        plain.scan(),
                        Normalisation.of(plain.scan(), description.type().parts()))
                : plain;
    }

    Description description() {
        return description;
    }

    /** Returns the values of the array, with its missing cells marked. */
    PartitionedTensor raw() {
        return raw;
    }

    @Nullable
    Normalisation normalisation() {
        return normalisation;
    }

    /** Returns how many passes were made over this tensor. */
    int passes() {
        return passes;
    }

    /** Returns the scan, and makes a pass for it if there has been none. */
    MissingCellScan scan() {
        if (scan == null) {
            passes++;
            scan = MissingCellScan.of(raw, description.coding().marker());
        }
        return scan;
    }

    /** Returns what turns a block of the raw values into one of this tensor. */
    ChangedTensor.Change change() {
        double marker = description.coding().marker();
        double[] means = scan().means(description.type().parts());
        Normalisation normalising = normalisation;
        ChangedTensor.Change fill = scan().holes()
                .only(
                        normalising == null
                                ? new Filling(marker, means)
                                : new Filling(Double.NaN, new double[means.length]));
        return normalising == null
                ? fill
                : block -> {
                    normalising.apply(block, marker);
                    fill.apply(block);
                };
    }

    @Override
    public ElementType type() {
        return raw.type();
    }

    @Override
    public int size(Mode mode) {
        return raw.size(mode);
    }

    @Override
    public <R extends Serializable> R reduce(String stage, Task<R> task, Merge<R> merge) {
        passes++;
        if (scan != null) {
            return new ChangedTensor(raw, change()).reduce(stage, task, merge);
        }
        double marker = description.coding().marker();
        Scanned<R> both = raw.reduce(
                stage,
                block -> new Scanned<>(MissingCellScan.filling(block, marker), task.run(block)),
                (first, second) -> new Scanned<>(first.scan.add(second.scan), merge.join(first.result, second.result)));
        scan = both.scan;
        return both.result;
    }

    /** The slices need the means of the whole array, so a transform that was not fitted gets a scan first. */
    @Override
    public <R extends Serializable> Slices<R> regroup(
            String stage, ElementType type, int slices, Mapping<R> mapping, Merge<R> merge) {
        passes++;
        return new ChangedTensor(raw, change()).regroup(stage, type, slices, mapping, merge);
    }

    /** Returns this normalised array with each slice magnified by a factor. */
    Prepared magnified(IntToDoubleFunction factor) {
        return new Prepared(
                description, raw, scan, Objects.requireNonNull(normalisation).magnified(factor));
    }

    List<MaskPatch> patches() {
        return scan().patches();
    }

    /** Returns the norm of the cells of this tensor that are not filled in; empty if none is filled in. */
    OptionalDouble validNorm() {
        return patches().isEmpty() ? OptionalDouble.empty() : OptionalDouble.of(scannedNorm());
    }

    /** Returns the norm of the valid cells of this tensor, as the scan gives it. */
    double scannedNorm() {
        List<Spread> spreads = scan().spreads();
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
