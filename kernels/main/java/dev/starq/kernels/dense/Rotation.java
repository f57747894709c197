package dev.starq.kernels.dense;

import static dev.starq.kernels.jit.Platform.fma;

/** A plane rotation of two runs of one array: (x, y) becomes (c x - s y, s x + c y). */
public final class Rotation {

    private Rotation() {}

    /** Takes every {@code step}-th entry below {@code end}. */
    public static void apply(double[] data, int x, int y, int end, int step, double c, double s) {
        for (int i = 0; i < end; i += step) {
            double u = data[x + i], v = data[y + i];
            data[x + i] = fma(v, -s, u * c);
            data[y + i] = fma(u, s, v * c);
        }
    }
}
