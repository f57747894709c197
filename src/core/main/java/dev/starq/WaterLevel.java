package dev.starq;

/**
 * A lower bound on the squared singular value at which a global truncation cuts, from the norms of the slices. All
 * numbers are shares of the whole energy.
 *
 * <p>A slice of energy e and n values has at most min(e, n t) of it in values below t. So at the level t where these
 * amounts, with the known values below t, use up the budget, every value below t is sure to be discarded.
 */
final class WaterLevel {

    /** Enough halvings of the exponent's range for three digits. */
    private static final int STEPS = 20;

    /** The level stays this much below the cut, so that rounding and ties decide nothing. */
    private static final double MARGIN = 0.999;

    private WaterLevel() {}

    /** The most energy that can lie in values up to a level. */
    interface EnergyBelow {
        double at(double level);
    }

    /** Returns the level before any value is known, for slices of these energies with {@code side} values each. */
    static double of(double[] energies, int side, double budget) {
        return of(budget, level -> {
            double sum = 0;
            for (double energy : energies) {
                sum += Math.min(energy, side * level);
            }
            return sum;
        });
    }

    /** Returns nearly the highest level whose energy stays within the budget. */
    static double of(double budget, EnergyBelow energy) {
        double low = 1e-100, high = 2;
        for (int step = 0; step < STEPS; step++) {
            double middle = Math.sqrt(low * high);
            if (energy.at(middle) <= MARGIN * budget) {
                low = middle;
            } else {
                high = middle;
            }
        }
        return MARGIN * low;
    }
}
