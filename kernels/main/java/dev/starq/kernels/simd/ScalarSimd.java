package dev.starq.kernels.simd;

import static dev.starq.kernels.Platform.fma;

/** The scalar twin of {@link VectorSimd}: the same operations in the same order, one lane at a time. */
final class ScalarSimd implements Simd {

    private final double[] lanes = new double[LANES];

    @Override
    public double dot(double[] x, int xAt, double[] y, int yAt, int length) {
        for (int lane = 0; lane < LANES; lane += 2) {
            double even = 0, odd = 0;
            for (int i = lane; i < length; i += LANES) {
                even = fma(x[xAt + i], y[yAt + i], even);
                odd = fma(x[xAt + i + 1], y[yAt + i + 1], odd);
            }
            lanes[lane] = even;
            lanes[lane + 1] = odd;
        }
        return LaneSum.of(lanes, 0);
    }

    @Override
    public void axpy(double factor, double[] x, int xAt, double[] y, int yAt, int length) {
        for (int i = 0; i < length; i++) {
            y[yAt + i] = fma(x[xAt + i], factor, y[yAt + i]);
        }
    }

    @Override
    public void rotate(double[] data, int x, int y, int length, double c, double s) {
        rotate(data, x, y, length, 1, c, s);
    }

    private static void rotate(double[] data, int x, int y, int end, int step, double c, double s) {
        for (int i = 0; i < end; i += step) {
            double u = data[x + i], v = data[y + i];
            data[x + i] = fma(v, -s, u * c);
            data[y + i] = fma(u, s, v * c);
        }
    }

    @Override
    public void combine(Columns a, double[] x, int xAt, int xStep, double[] y, int yAt) {
        for (int j = 0; j < a.count; j++) {
            axpy(x[xAt + j * xStep], a.data, a.at(j), y, yAt, a.length);
        }
    }

    @Override
    public void multiplyAdd(Columns a, Columns b, Columns c) {
        for (int j = 0; j < c.count; j++) {
            combine(a, b.data, b.at(j), 1, c.data, c.at(j));
        }
    }

    @Override
    public void innerProducts(Columns a, Columns b, Columns c, int slope) {
        for (int j = 0; j < b.count; j++) {
            for (int i = 0, rows = slope > 0 ? Math.min(slope * (j + 1), a.count) : a.count; i < rows; i++) {
                c.data[c.at(j) + i] = dot(a.data, a.at(i), b.data, b.at(j), a.length);
            }
        }
    }

    @Override
    public void countBelow(double[] diagonal, double[] coupling, int size, double[] shifts, long[] counts, int at) {
        for (int lane = at; lane < at + SHIFTS; lane++) {
            counts[lane] = countBelow(diagonal, coupling, size, shifts[lane]);
        }
    }

    private static long countBelow(double[] diagonal, double[] coupling, int size, double shift) {
        double minor = 1, previous = 0;
        long changes = 0;
        for (int i = 0; i < size; i++) {
            double next = fma(diagonal[i] - shift, minor, previous * coupling[i]);
            changes += (Double.doubleToRawLongBits(next) ^ Double.doubleToRawLongBits(minor)) >>> 63;
            previous = minor;
            minor = next;
            if (i % 8 == 7) {
                double scale = 1 / (Math.abs(minor) + Math.abs(previous));
                minor *= scale;
                previous *= scale;
            }
        }
        return changes;
    }

    @Override
    public long rotateLanes(LaneStack stack, int p, int q) {
        double[] data = stack.data;
        long rotated = 0;
        for (int lane = 0; lane < stack.lanes; lane++) {
            int x = stack.at(0, p) + lane, y = stack.at(0, q) + lane;
            double xx = 0, yy = 0, xy = 0;
            for (int i = 0; i < stack.rows * stack.lanes; i += stack.lanes) {
                xx = fma(data[x + i], data[x + i], xx);
                yy = fma(data[y + i], data[y + i], yy);
                xy = fma(data[x + i], data[y + i], xy);
            }
            if (xx * yy * (LaneStack.TOLERANCE * LaneStack.TOLERANCE) < xy * xy) {
                double gap = yy - xx, twice = xy + xy;
                double adjacent = Math.abs(gap) + Math.sqrt(fma(gap, gap, twice * twice));
                double scale = 1 / Math.sqrt(fma(adjacent, adjacent, twice * twice));
                double sine = (gap < 0 ? -twice : twice) * scale;
                rotate(data, x, y, stack.height * stack.lanes, stack.lanes, adjacent * scale, sine);
                rotated |= 1L << lane;
            }
        }
        return rotated;
    }
}
