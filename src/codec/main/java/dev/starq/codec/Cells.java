package dev.starq.codec;

import java.io.Serializable;

/**
 * What is known of the valid cells.
 *
 * @param whole whether they are decoded as whole numbers
 */
public record Cells(double least, double most, boolean whole) implements Serializable {
    /** Moves the estimates of a plane to where cells can be, which brings each closer or by at most a half away. */
    void confine(double[] plane) {
        for (int at = 0; whole && at < plane.length; at++) {
            plane[at] = Math.rint(plane[at]);
        }
        for (int at = 0; at < plane.length; at++) {
            plane[at] = clamp(plane[at]);
        }
    }

    double confine(double estimate) {
        return clamp(whole ? Math.rint(estimate) : estimate);
    }

    /** Adding 0 turns -0 into 0, which would otherwise show in outputs. */
    private double clamp(double value) {
        return Math.max(least, Math.min(most, value)) + 0.0;
    }

    double magnitude() {
        return Math.max(Math.abs(least), Math.abs(most));
    }
}
