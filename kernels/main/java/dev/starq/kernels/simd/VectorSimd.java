package dev.starq.kernels.simd;

import static dev.starq.kernels.f64.Lanes.SPECIES;
import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;

import jdk.incubator.vector.DoubleVector;

/** {@link Simd} on the Vector API. The larger kernels have a file each. */
final class VectorSimd implements Simd {

    private final double[] lanes = new double[DotTile.ROWS * DotTile.COLS * LANES];

    @Override
    public double dot(double[] x, int xAt, double[] y, int yAt, int length) {
        DoubleVector sum = DoubleVector.zero(SPECIES);
        for (int i = 0; i < length; i += LANES) {
            sum = fromArray(SPECIES, x, xAt + i).fma(fromArray(SPECIES, y, yAt + i), sum);
        }
        sum.intoArray(lanes, 0);
        return LaneSum.of(lanes, 0);
    }

    @Override
    public void axpy(double factor, double[] x, int xAt, double[] y, int yAt, int length) {
        DoubleVector a = broadcast(SPECIES, factor);
        for (int i = 0; i < length; i += LANES) {
            fromArray(SPECIES, x, xAt + i)
                    .fma(a, fromArray(SPECIES, y, yAt + i))
                    .intoArray(y, yAt + i);
        }
    }

    @Override
    public void rotate(double[] data, int x, int y, int length, double c, double s) {
        DoubleVector cos = broadcast(SPECIES, c), sin = broadcast(SPECIES, s), minusSin = broadcast(SPECIES, -s);
        for (int i = 0; i < length; i += LANES) {
            DoubleVector u = fromArray(SPECIES, data, x + i), v = fromArray(SPECIES, data, y + i);
            v.fma(minusSin, u.mul(cos)).intoArray(data, x + i);
            u.fma(sin, v.mul(cos)).intoArray(data, y + i);
        }
    }

    @Override
    public void combine(Columns a, double[] x, int xAt, int xStep, double[] y, int yAt) {
        double[] data = a.data;
        int last = a.length - LANES, stride = a.stride, count = a.count;
        for (int i0 = 0; i0 < a.length; i0 += 4 * LANES) {
            // Past the end, the last vector is computed again: that costs less than a second loop.
            int i1 = Math.min(i0 + LANES, last), i2 = Math.min(i1 + LANES, last), i3 = Math.min(i2 + LANES, last);
            DoubleVector y0 = fromArray(SPECIES, y, yAt + i0), y1 = fromArray(SPECIES, y, yAt + i1);
            DoubleVector y2 = fromArray(SPECIES, y, yAt + i2), y3 = fromArray(SPECIES, y, yAt + i3);
            for (int j = 0, column = a.offset, k = xAt; j < count; j++, column += stride, k += xStep) {
                DoubleVector factor = broadcast(SPECIES, x[k]);
                y0 = fromArray(SPECIES, data, column + i0).fma(factor, y0);
                y1 = fromArray(SPECIES, data, column + i1).fma(factor, y1);
                y2 = fromArray(SPECIES, data, column + i2).fma(factor, y2);
                y3 = fromArray(SPECIES, data, column + i3).fma(factor, y3);
            }
            y0.intoArray(y, yAt + i0);
            y1.intoArray(y, yAt + i1);
            y2.intoArray(y, yAt + i2);
            y3.intoArray(y, yAt + i3);
        }
    }

    @Override
    public void multiplyAdd(Columns a, Columns b, Columns c) {
        for (int i = 0; i < c.length; i += UpdateTile.ROWS) {
            for (int j = 0; j < c.count; j += UpdateTile.COLS) {
                UpdateTile.multiplyAdd(a, b, c, i, j);
            }
        }
    }

    @Override
    public void innerProducts(Columns a, Columns b, Columns c, int slope) {
        for (int j = 0; j < b.count; j += DotTile.COLS) {
            int cols = Math.min(DotTile.COLS, b.count - j);
            for (int i = 0, end = slope > 0 ? Math.min(slope * (j + cols), a.count) : a.count;
                    i < end;
                    i += DotTile.ROWS) {
                DotTile.multiply(a, i, b, j, lanes);
                store(c, i, j, Math.min(DotTile.ROWS, a.count - i), cols);
            }
        }
    }

    private void store(Columns c, int row, int col, int rows, int cols) {
        for (int j = 0; j < cols; j++) {
            int to = c.at(col + j) + row;
            // A constant bound, so that C2 unrolls this loop completely.
            for (int i = 0; i < DotTile.ROWS; i++) {
                if (i < rows) {
                    c.data[to + i] = LaneSum.of(lanes, (j * DotTile.ROWS + i) * LANES);
                }
            }
        }
    }

    @Override
    public void countBelow(double[] diagonal, double[] coupling, int size, double[] shifts, long[] counts, int at) {
        for (int lane = at; lane < at + SHIFTS; lane += 2 * LANES) {
            SturmCount.countBelow(diagonal, coupling, size, shifts, counts, lane);
        }
    }

    @Override
    public long rotateLanes(LaneStack stack, int p, int q) {
        return LaneJacobi.rotate(stack, p, q);
    }

    @Override
    public void normaliseLanes(LaneStack stack, int col, int from, int to) {
        LaneJacobi.normalise(stack, col, from, to);
    }
}
