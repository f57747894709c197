package dev.starq.kernels.svd;

import dev.starq.kernels.Element;
import dev.starq.kernels.pack.Dense;

/**
 * The sign rule: the pivot of a vector, its first entry of largest magnitude, is real and positive.
 *
 * <p>The rule must hold for the numbers that the caller sees. Rounding can reorder entries of nearly equal magnitude, so
 * the first of those is the pivot, and is raised by a few rounding errors to stay the largest.
 */
final class Signs {

    private static final Signs[] OF_ELEMENT = {
        new Signs(Element.FLOAT64),
        new Signs(Element.FLOAT32),
        new Signs(Element.COMPLEX128),
        new Signs(Element.COMPLEX64)
    };

    private final int parts;

    /** Magnitudes within this share of each other may change places. Real doubles are not rounded, and cannot. */
    private final double slack;

    private Signs(Element element) {
        parts = element.parts();
        slack = element == Element.FLOAT64 ? 0 : 4 * element.epsilon();
    }

    /** Returns the rule for vectors that will be rounded to a type. */
    static Signs of(Element element) {
        return OF_ELEMENT[2 * (element.parts() - 1) + (element.isSingle() ? 1 : 0)];
    }

    /** Returns the row of the pivot of a unit vector. */
    int pivot(double[] x, int at, int rows) {
        double least = largest(x, at, 0, rows) * (1 - 2 * slack);
        int row = 0;
        while (size(x, at + row * parts) < least) {
            row++;
        }
        return row;
    }

    /** Applies the rule to a vector, and turns its partner of {@code partnerRows} entries with it. */
    void orient(double[] x, int at, int rows, double[] partner, int partnerAt, int partnerRows) {
        int row = pivot(x, at, rows), entry = at + row * parts;
        double length = parts == 1 ? Math.abs(x[entry]) : Math.sqrt(size(x, entry));
        double re = x[entry] / length, im = parts == 1 ? 0 : -x[entry + 1] / length;
        if (re != 1 || im != 0) {
            Dense.scale(x, at, at + rows * parts, parts, re, im);
            Dense.scale(partner, partnerAt, partnerAt + partnerRows * parts, parts, re, im);
        }
        if (slack > 0) {
            double rival = Math.sqrt(largest(x, at, row + 1, rows));
            x[entry + parts - 1] = 0;
            // Equal real numbers round alike, and complex ones of equal magnitude do not.
            x[entry] = Math.max(length, parts == 1 ? rival : rival * (1 + slack / 2));
        }
    }

    private double largest(double[] x, int at, int from, int to) {
        double largest = 0;
        for (int i = at + from * parts, end = at + to * parts; i < end; i += parts) {
            double size = size(x, i);
            if (size > largest) {
                largest = size;
            }
        }
        return largest;
    }

    /** Returns the squared magnitude, which for real doubles keeps the order of different magnitudes. */
    private double size(double[] x, int at) {
        return parts == 1 ? x[at] * x[at] : x[at] * x[at] + x[at + 1] * x[at + 1];
    }
}
