package dev.starq.kernels.simd;

import static dev.starq.kernels.Platform.fma;

/** The scalar twin of {@link VectorSimd}: the same operations in the same order, one lane at a time. */
final class ScalarSimd implements Simd {

    @Override
    public double dot(double[] x, int xAt, double[] y, int yAt, int length) {
        double s0 = 0, s1 = 0, s2 = 0, s3 = 0, s4 = 0, s5 = 0, s6 = 0, s7 = 0;
        for (int i = xAt, j = yAt, end = xAt + length; i < end; i += LANES, j += LANES) {
            s0 = fma(x[i], y[j], s0);
            s1 = fma(x[i + 1], y[j + 1], s1);
            if (LANES > 2) {
                s2 = fma(x[i + 2], y[j + 2], s2);
                s3 = fma(x[i + 3], y[j + 3], s3);
            }
            if (LANES > 4) {
                s4 = fma(x[i + 4], y[j + 4], s4);
                s5 = fma(x[i + 5], y[j + 5], s5);
                s6 = fma(x[i + 6], y[j + 6], s6);
                s7 = fma(x[i + 7], y[j + 7], s7);
            }
        }
        return (s0 + s1) + (s2 + s3) + ((s4 + s5) + (s6 + s7));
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
        double[] data = a.data;
        for (int i = 0; i < a.length; i += 4) {
            double y0 = y[yAt + i], y1 = y[yAt + i + 1], y2 = y[yAt + i + 2], y3 = y[yAt + i + 3];
            for (int j = 0, at = a.offset + i, k = xAt; j < a.count; j++, at += a.stride, k += xStep) {
                y0 = fma(data[at], x[k], y0);
                y1 = fma(data[at + 1], x[k], y1);
                y2 = fma(data[at + 2], x[k], y2);
                y3 = fma(data[at + 3], x[k], y3);
            }
            y[yAt + i] = y0;
            y[yAt + i + 1] = y1;
            y[yAt + i + 2] = y2;
            y[yAt + i + 3] = y3;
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

    @Override
    public void normaliseLanes(LaneStack stack, int col, int from, int to) {
        double[] data = stack.data;
        for (int lane = 0; lane < stack.lanes; lane++) {
            double squares = 0, largest = 0;
            int pivot = 0;
            for (int i = 0; i < stack.height; i++) {
                double x = data[stack.at(i, col) + lane];
                squares = i < stack.rows ? fma(x, x, squares) : squares;
                if (i >= from && i < to && Math.abs(largest) < Math.abs(x)) {
                    largest = x;
                    pivot = i - from;
                }
            }
            double length = Math.sqrt(squares), sign = largest < 0 ? -1 : 1;
            stack.lengths[col * stack.lanes + lane] = length;
            stack.pivots[col * stack.lanes + lane] = pivot;
            for (int i = 0, at = stack.at(0, col) + lane; i < stack.height; i++, at += stack.lanes) {
                data[at] = fma(data[at], i < stack.rows ? sign / length : sign, 0);
            }
        }
    }
}
