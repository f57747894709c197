package dev.starq.io.internal.compress;

import dev.starq.TensorSvd;
import dev.starq.Truncation;
import dev.starq.formats.array.Grid;
import dev.starq.formats.array.Shape;
import dev.starq.formats.description.Description;
import dev.starq.io.ArchiveInfo;
import dev.starq.io.Codec;
import dev.starq.io.Compression;
import dev.starq.io.internal.archive.Report;
import dev.starq.io.internal.block.CollectingTensor;
import dev.starq.io.internal.block.Tiling;
import dev.starq.io.internal.output.AtomicFile;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Turns an array into an archive, wherever it lies: prepares it, decomposes it, and rounds the factors. */
public final class Compressor {

    /** Stores an archive, and returns the size of its file. */
    public interface Destination {
        long write(AtomicFile.Content archive) throws IOException;
    }

    /** The worst normalised slice errs more than the average one, so the first try aims at this share of the target. */
    private static final double FIRST_AIM = 0.8;

    /** A further try magnifies the slices that are near the target or beyond, so that they would end at this share of it. */
    private static final double SLICE_AIM = 0.85;

    /** A further try also lowers the whole error by this factor, once more than the try before. */
    private static final double MARGIN = 0.97;

    private static final int MAX_TRIES = 12;

    private Compressor() {}

    /** Refuses what is sure to fail, before a pass is spent on it. */
    public static void check(Description description, Compression how) {
        if (description.shape().count() == 0) {
            throw new IllegalArgumentException("the array " + description + " is empty");
        }
        Shape folded = Grid.folded(description.shape(), how.axis());
        int most = Math.min(folded.size(0), folded.size(1)),
                rank = how.truncation().fixedRank().orElse(1);
        if (rank > most) {
            throw new IllegalArgumentException("rank must be from 1 to " + most + ", but is " + rank);
        }
        TransformChoice.check(how, description.shape());
        if (how.codec() == Codec.WAVELET) {
            WaveletCompressor.check(description, how);
        }
    }

    /**
     * Compresses an array that was {@linkplain #check checked}, with either codec.
     *
     * @param raw in double precision, cut by the tiling; its blocks are copies
     * @param warnings of the reader
     * @param arenas makes those for the factors, and for trial roundings
     */
    public static ArchiveInfo compress(
            CollectingTensor raw,
            Tiling tiling,
            WaveletCompressor.Allowance allowance,
            Description description,
            List<String> warnings,
            Compression how,
            Supplier<Arena> arenas,
            Destination destination)
            throws IOException {
        if (how.codec() == Codec.WAVELET) {
            return WaveletCompressor.compress(raw, tiling, allowance, description, warnings, how, arenas, destination);
        }
        return compress(Prepared.of(raw, description, how.isNormalised()), warnings, how, arenas, destination);
    }

    private static ArchiveInfo compress(
            Prepared source, List<String> warnings, Compression how, Supplier<Arena> arenas, Destination destination)
            throws IOException {
        double
                bound =
                        how.isNormalised()
                                ? how.truncation().errorLimit().orElse(Double.POSITIVE_INFINITY)
                                : Double.POSITIVE_INFINITY,
                aim = FIRST_AIM * bound;
        for (int tries = 1; tries <= MAX_TRIES; tries++) {
            Truncation truncation = Double.isFinite(aim) ? Truncation.relativeError(aim) : how.truncation();
            try (Arena arena = arenas.get()) {
                Rounding.Result result = attempt(source, how, truncation, arena, arenas);
                ErrorStatistics variation = result.variation();
                if (variation.errors().worstSliceError() <= bound) {
                    return new Report(
                            result.archive(),
                            destination.write(result.archive()::write),
                            Stream.concat(warnings.stream(), variation.warning(how.isNormalised()).stream())
                                    .toList());
                }
                double norm = source.scannedNorm();
                source = source.magnified(k -> Math.max(1, variation.share(k) / (SLICE_AIM * bound)));
                aim *= Math.pow(MARGIN, tries) * norm / source.scannedNorm();
            }
        }
        throw outOfReach(how, "the variation of a slice is too small beside its mean");
    }

    private static Rounding.Result attempt(
            Prepared source, Compression how, Truncation truncation, Arena arena, Supplier<Arena> scratch) {
        try {
            TensorSvd svd = new Decomposition(source, how, truncation, arena).svd();
            return new Rounding(source, svd, how, arena, scratch).within(truncation.errorLimit());
        } catch (OutOfReachException e) {
            // The message names the aim, which is not the user's number.
            throw how.isNormalised() ? outOfReach(how, "over all slices, " + e.getMessage()) : e;
        }
    }

    private static IllegalArgumentException outOfReach(Compression how, String cause) {
        return new IllegalArgumentException("an error of "
                + how.truncation().errorLimit().orElseThrow() + " in each normalised slice is out of reach: " + cause);
    }
}
