package dev.starq.kernels.dense;

/** Kahan's sum, whose rounding error does not grow with the number of terms. */
final class CompensatedSum {

    private double sum;
    private double lost;

    void clear() {
        sum = 0;
        lost = 0;
    }

    void add(double value) {
        double term = value - lost, next = sum + term;
        lost = Double.isFinite(next) ? next - sum - term : 0;
        sum = next;
    }

    double value() {
        return sum;
    }
}
