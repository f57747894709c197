package dev.starq.codec;

/** Rounds magnitudes, which are in units of the step, and says what the rounded ones stand for. */
class Quantiser {
    /** Rounds to the nearest whole number, and keeps that. */
    static final Quantiser EXACT = new Quantiser();

    long round(double magnitude, int level, Magnitudes prices) {
        return (long) (magnitude + 0.5);
    }

    /** Returns what the plane holds for a rounded magnitude that is not 0. */
    double mark(double magnitude, long rounded, int level) {
        return (double) rounded;
    }

    /** Returns whether a band is worth coding at all. */
    boolean pays(Subband band, double[] plane, int pitch) {
        for (int j = 0; j < band.columns; j++) {
            for (int i = 0, at = band.row + (band.column + j) * pitch; i < band.rows; i++, at++) {
                if (Math.abs(plane[at]) >= 0.5) {
                    return true;
                }
            }
        }
        return false;
    }
}
