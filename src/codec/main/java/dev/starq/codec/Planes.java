package dev.starq.codec;

/** Arithmetic on planes. C2 vectorises these loops, but never fuses or reorders them, as the kernels would. */
final class Planes {
    /** The parts of the planes that are used again and again should hold no more numbers than this, to stay in the L2 cache. */
    private static final int CACHED = 1 << 15;

    private Planes() {}

    /** Factors by the numbers of a sum and of a term. */
    interface Factors {
        double at(int sum, int term);
    }

    /** Adds to each of the first {@code count} sums a multiple of each of the first {@code length} terms, in their order. */
    static void combine(double[][] sums, int count, Factors factors, double[][] terms, int length, Loop loop) {
        int area = sums[0].length, piece = Math.max(256, CACHED / Math.max(1, Math.min(count, length)));
        loop.run(Math.ceilDiv(area, piece), index -> {
            int from = index * piece, to = Math.min(area, from + piece);
            // The fewer planes go in the inner loop.
            for (int outer = 0; outer < (count < length ? length : count); outer += count < length ? 4 : 1) {
                for (int inner = 0; inner < Math.min(count, length); inner += count < length ? 1 : 4) {
                    int sum = count < length ? inner : outer, term = count < length ? outer : inner;
                    addUpToFour(sums[sum], sum, factors, terms, term, length, from, to);
                }
            }
        });
    }

    private static void addUpToFour(
            double[] sum, int index, Factors factors, double[][] terms, int first, int end, int from, int to) {
        if (first + 4 > end) {
            for (int term = first; term < end; term++) {
                add(sum, factors.at(index, term), terms[term], from, to);
            }
            return;
        }
        double a = factors.at(index, first),
                b = factors.at(index, first + 1),
                c = factors.at(index, first + 2),
                d = factors.at(index, first + 3);
        double[] w = terms[first], x = terms[first + 1], y = terms[first + 2], z = terms[first + 3];
        for (int i = from; i < to; i++) {
            sum[i] = sum[i] + a * w[i] + b * x[i] + c * y[i] + d * z[i];
        }
    }

    static void add(double[] sum, double factor, double[] term, int from, int to) {
        for (int i = from; i < to; i++) {
            sum[i] += factor * term[i];
        }
    }

    static void scale(double[] line, int length, double factor) {
        for (int i = 0; i < length; i++) {
            line[i] *= factor;
        }
    }

    static double dot(double[] x, double[] y) {
        double sum = 0;
        for (int i = 0; i < x.length; i++) {
            sum += x[i] * y[i];
        }
        return sum;
    }

    /** Returns whether no number reaches a magnitude. */
    static boolean isBelow(double[] plane, double limit) {
        for (double value : plane) {
            if (Math.abs(value) >= limit) {
                return false;
            }
        }
        return true;
    }
}
