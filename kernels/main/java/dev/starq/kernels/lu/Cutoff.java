package dev.starq.kernels.lu;

/**
 * The singular value up to which those of a slice count as zero.
 *
 * @param floor what holds for every slice
 * @param share of the slice's largest value, on top of that
 */
public record Cutoff(double floor, double share) {

    public double at(double largest) {
        return floor + share * largest;
    }

    /** Returns this cut-off for slices that are multiplied by 2^exponent. */
    Cutoff shifted(int exponent) {
        return new Cutoff(Math.scalb(floor, exponent), share);
    }
}
