package dev.starq;

import java.util.Locale;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/**
 * What a star-Q SVD keeps. An immutable value.
 *
 * <p>{@link #energy}, {@link #relativeError} and {@link #compressionRatio} give the paper's SVDII: they keep the
 * largest singular values of all slices together, so each slice gets its own rank. Of equal values, the one in the
 * earlier slice is kept first. Values that are zero to working precision are kept only if a target needs them.
 *
 * <p>The factories throw {@link IllegalArgumentException} for a number outside the range that they name.
 */
public final class Truncation {

    enum Kind {
        FULL,
        THIN,
        RANK,
        ENERGY,
        ERROR,
        RATIO
    }

    final Kind kind;
    final double target;
    final boolean choosesP;

    private Truncation(Kind kind, double target, boolean choosesP) {
        this.kind = kind;
        this.target = target;
        this.choosesP = choosesP;
    }

    /** {@return no truncation, with square U and V} */
    public static Truncation full() {
        return new Truncation(Kind.FULL, 0, false);
    }

    /** {@return no truncation, with min(n1, n2) columns in U and V} */
    public static Truncation thin() {
        return new Truncation(Kind.THIN, 0, false);
    }

    /** {@return the k largest singular values of every slice, for a k from 1 to min(n1, n2)} */
    public static Truncation rank(int k) {
        Require.range("rank", k, 1, Integer.MAX_VALUE);
        return new Truncation(Kind.RANK, k, false);
    }

    /** {@return the fewest values whose squares reach a share, above 0 and at most 1, of the projected energy} */
    public static Truncation energy(double share) {
        Require.that(share > 0 && share <= 1, "energy must be above 0 and at most 1, but is %s", share);
        return new Truncation(Kind.ENERGY, share, false);
    }

    /**
     * {@return the fewest values that bring the error, projection included, within a share of the input's norm} The
     * share lies between 0 and 1. If
     * the projection or the rounding of the element type loses more, the SVD is refused with the error that can be reached.
     */
    public static Truncation relativeError(double error) {
        Require.that(error > 0 && error < 1, "error must be above 0 and below 1, but is %s", error);
        return new Truncation(Kind.ERROR, error, false);
    }

    /** {@return the most values that leave at least this positive {@linkplain TensorSvd#compressionRatio compression ratio}} */
    public static Truncation compressionRatio(double ratio) {
        Require.that(ratio > 0 && Double.isFinite(ratio), "ratio must be above 0 and finite, but is %s", ratio);
        return new Truncation(Kind.RATIO, ratio, false);
    }

    /**
     * {@return the same target, free to use only the leading columns of the transform} An error target takes the p
     * that stores least, a ratio target the p that loses least, and an energy target drops the last slices if they
     * keep nothing. {@link TensorSvd#transform} tells the choice. The other truncations keep every slice.
     */
    public Truncation choosingP() {
        return new Truncation(kind, target, true);
    }

    /** {@return the k of {@link #rank}; empty for the other truncations} */
    public OptionalInt fixedRank() {
        return kind == Kind.RANK ? OptionalInt.of((int) target) : OptionalInt.empty();
    }

    /** {@return the error of {@link #relativeError}; empty for the other truncations} */
    public OptionalDouble errorLimit() {
        return kind == Kind.ERROR ? OptionalDouble.of(target) : OptionalDouble.empty();
    }

    /** {@return the share of {@link #energy}; empty for the other truncations} */
    public OptionalDouble energyShare() {
        return kind == Kind.ENERGY ? OptionalDouble.of(target) : OptionalDouble.empty();
    }

    void requireFits(int rows, int columns) {
        if (kind == Kind.RANK) {
            Require.range("rank", (long) target, 1, Math.min(rows, columns));
        }
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Truncation that
                && kind == that.kind
                && target == that.target
                && choosesP == that.choosesP;
    }

    @Override
    public int hashCode() {
        return Objects.hash(kind, target, choosesP);
    }

    @Override
    public String toString() {
        String value = kind == Kind.RANK ? " " + (int) target : target > 0 ? " " + target : "";
        return kind.name().toLowerCase(Locale.ROOT) + value + (choosesP ? ", choosing p" : "");
    }
}
