package dev.starq.command;

import dev.starq.Truncation;
import dev.starq.io.Codec;
import dev.starq.io.Compression;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that say what a compression keeps. */
public final class TargetOptions {

    @Option(names = "--rank", paramLabel = "K", description = "Keep K singular values of every slice.")
    @Nullable
    Integer rank;

    @Option(
            names = "--energy",
            paramLabel = "G",
            description = "Keep this share of the projected energy, each slice at its own rank.")
    @Nullable
    Double energy;

    @Option(names = "--error", paramLabel = "E", description = "Stay within this relative error, rounding included.")
    @Nullable
    Double error;

    @Option(
            names = "--ratio",
            paramLabel = "R",
            description = "Reach this compression ratio in the paper's count of numbers.")
    @Nullable
    Double ratio;

    @Option(
            names = "--max-error",
            paramLabel = "A",
            description = "Keep every valid cell within A of its value. Implies the wavelet codec.")
    @Nullable
    Double maxError;

    @Option(names = "--lossless", description = "Keep whole numbers exactly. Implies the wavelet codec.")
    boolean lossless;

    @Option(
            names = "--codec",
            paramLabel = "svd|wavelet",
            description =
                    "How to store the slices. Default: svd. With --error, wavelet usually takes less than half the bytes.")
    @Nullable
    Codec codec;

    @Option(
            names = "--normalise",
            description = "Centre and scale each slice, so that the target applies to its own variation.")
    boolean normalise;

    @Option(
            names = "--precision",
            paramLabel = "auto|float64|float32",
            description = "How to store the factors. Default: auto, which quantises them.")
    Compression.Precision precision = Compression.Precision.AUTO;

    /** An {@link IllegalArgumentException} is wrong usage. */
    public Compression compression() {
        if (Stream.of(rank, energy, error, ratio, maxError)
                                .filter(Objects::nonNull)
                                .count()
                        + (lossless ? 1 : 0)
                != 1) {
            throw new IllegalArgumentException(
                    "give exactly one of --rank, --energy, --error and --ratio, or else --max-error or --lossless");
        }
        boolean wavelet = codec == Codec.WAVELET || maxError != null || lossless;
        return (wavelet ? wavelet() : Compression.of(truncation()).withPrecision(precision))
                .withNormalisation(normalise);
    }

    private Compression wavelet() {
        if (codec == Codec.SVD) {
            throw new IllegalArgumentException("--max-error and --lossless need --codec wavelet");
        }
        if (precision != Compression.Precision.AUTO) {
            throw new IllegalArgumentException("--precision is for the factors of --codec svd");
        }
        if (error != null) {
            return Compression.wavelet(error);
        }
        if (maxError == null && !lossless) {
            throw new IllegalArgumentException("--codec wavelet takes --error, --max-error or --lossless");
        }
        return maxError == null ? Compression.lossless() : Compression.bounded(maxError);
    }

    private Truncation truncation() {
        if (rank != null) {
            return Truncation.rank(rank);
        }
        if (energy != null) {
            return Truncation.energy(energy);
        }
        return error != null
                ? Truncation.relativeError(error)
                : Truncation.compressionRatio(Objects.requireNonNull(ratio));
    }
}
