package dev.starq;

import dev.starq.kernels.lu.Cutoff;
import java.util.OptionalDouble;
import java.util.function.DoubleSupplier;

/**
 * Which singular values count as zero.
 *
 * @param share those up to this share of the largest of all slices; if empty, those that rounding can explain
 */
record Tolerance(OptionalDouble share) {

    static final Tolerance ROUNDING = new Tolerance(OptionalDouble.empty());

    /** @param largest the largest singular value of any slice; asked for only if it is needed */
    Cutoff cutoff(Spectrum data, DoubleSupplier largest) {
        return share.isPresent() ? new Cutoff(share.getAsDouble() * largest.getAsDouble(), 0) : rounding(data);
    }

    /** Returns the cut-off for rounding errors. It grows like the roots of the sizes, as those errors do: a linear bound would swallow real float32 data. */
    static Cutoff rounding(Spectrum data) {
        return rounding(data.domain, data.rows, data.columns, data.norm());
    }

    /** Returns that cut-off for a tensor of some sizes and norm. */
    static Cutoff rounding(Domain domain, int rows, int columns, double norm) {
        Transform transform = domain.transform();
        double stored = domain.sliceType().epsilon(), computed = Math.ulp(1.0), length = transform.length();
        // The rounding of the input spreads over all slices, however little of the input itself is in them.
        double whole = norm / transform.backGain(), typical = whole / Math.sqrt(length);
        // It may have rank one, or be the noise of the sums that made the input, which spreads over all values too.
        double input = 2 + (4 + Math.sqrt(Math.min(length, 256))) / Math.sqrt(Math.min(rows, columns));
        double transforming = Math.sqrt(Math.min(length - 1, 2048)) * computed * whole;
        return new Cutoff(
                input * stored * typical + transforming,
                ofMatrix(domain.sliceType(), Math.max(rows, columns)).share());
    }

    /** Returns the cut-off for a matrix on its own, whose larger size is given. */
    static Cutoff ofMatrix(ElementType type, int size) {
        return new Cutoff(0, 4 * type.epsilon() + 2 * Math.sqrt(size) * Math.ulp(1.0));
    }
}
