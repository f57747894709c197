package dev.starq.kernels.qr;

import static dev.starq.kernels.lanes.LaneMatrix.GROUP;

import dev.starq.kernels.dense.Scaling;
import dev.starq.kernels.lanes.LaneMatrix;

/** Householder QR of a group of small matrices, one in each vector lane. The matrices are not scaled. */
public final class LaneQr {

    private final LaneMatrix a;

    public LaneQr(LaneMatrix a) {
        this.a = a;
    }

    /** Returns where the diagonal entry of a row of R waits, while the reflection takes its place. */
    public int diagonal(int row) {
        return a.at(row, a.cols);
    }

    /** Factors the first {@code count} columns, and multiplies the others up to {@code end} by Q'. */
    public void factor(int count, int end) {
        for (int j = 0; j < count; j++) {
            makeReflection(j);
            reflect(j, j + 1, end);
        }
    }

    /** Replaces the column, from its diagonal down, by the h of a reflection I - h h' that clears it. */
    private void makeReflection(int j) {
        int pivot = a.at(j, j), spare = a.spare();
        a.clear(spare, 1);
        a.addSquares(pivot + a.down, a.rows - j - 1, spare);
        for (int lane = 0; lane < GROUP; lane++) {
            double re = a.data[pivot + lane], im = a.imaginary(pivot + lane), tail = a.data[spare + lane];
            if (tail < Reflectors.NEGLIGIBLE) {
                a.set(diagonal(j) + lane, re, im);
                a.data[spare + lane] = 0;
                continue;
            }
            double head = Scaling.magnitude(re, im), norm = Math.sqrt(head * head + tail);
            double cos = head > Reflectors.NEGLIGIBLE ? re / head : 1,
                    sin = im != 0 && head > Reflectors.NEGLIGIBLE ? im / head : 0;
            a.set(diagonal(j) + lane, -cos * norm, -sin * norm);
            a.set(pivot + lane, re + cos * norm, im + sin * norm);
            a.data[spare + lane] = 1 / Math.sqrt(norm * (norm + head));
        }
        a.scale(pivot, a.down, a.rows - j, spare);
    }

    private void reflect(int j, int from, int to) {
        for (int col = from; col < to; col++) {
            a.dot(a.at(j, j), a.at(j, col), a.rows - j);
            a.subtract(a.at(j, j), a.spare(), a.at(j, col), a.rows - j);
        }
    }

    /** Leaves R, with a real diagonal that is not negative, in the first {@code cols} columns, and the thin Q after it. */
    void decompose(int cols) {
        int size = Math.min(a.rows, cols);
        factor(size, cols);
        a.clear(a.at(0, cols), a.rows * size);
        for (int j = size - 1; j >= 0; j--) {
            for (int lane = 0; lane < GROUP; lane++) {
                int at = diagonal(j) + lane;
                double re = a.data[at], im = a.imaginary(at), length = Scaling.magnitude(re, im);
                double cos = length < Double.MIN_NORMAL ? 1 : re / length;
                double sin = length < Double.MIN_NORMAL || im == 0 ? 0 : im / length;
                a.set(a.at(j, cols + j) + lane, cos, sin);
                a.set(a.spare() + lane, cos, -sin);
                a.set(at, length, 0);
            }
            a.scale(a.at(j, j + 1), a.at(0, 1), cols - j - 1, a.spare());
            reflect(j, cols + j, cols + size);
            a.clear(a.at(j, j), a.rows - j);
            System.arraycopy(a.data, diagonal(j), a.data, a.at(j, j), a.down);
        }
    }
}
