package dev.starq.kernels.eigen;

import dev.starq.kernels.dense.Dense;
import dev.starq.kernels.dense.Scaling;
import dev.starq.kernels.qr.Reflectors;
import dev.starq.kernels.simd.Columns;
import dev.starq.kernels.simd.Simd;
import java.util.Arrays;

/**
 * Reduces a Hermitian G to a real tridiagonal T with Householder reflections.
 *
 * <p>Step j changes G by h w' + w h'. These pairs wait in a panel and are applied together by a matrix product, so
 * each step only reads G.
 */
final class Tridiagonalisation {

    /** Real columns in the panel. */
    private static final int PANEL = 16;

    /** From this size on, room for reflections that an early stop never needs is not worth clearing. */
    private static final int LARGE = 512;

    private final Simd simd;
    private final int parts;
    private final Reflectors reflectors;
    private final LowerBlocks blocks;
    /** Per step h and w, each followed by i times itself if complex. The partner of column c is c ^ parts. */
    private final Dense panel;

    private final Dense partners = new Dense(1);
    private final double[] weights = new double[PANEL];
    private int pending;
    /** The unit factors that turn the off-diagonal real: one for each row. */
    private final Dense phases;

    private double[] diagonal = new double[0];
    private double[] offDiagonal = new double[0];
    private int rows;

    Tridiagonalisation(int parts, Simd simd) {
        this.simd = simd;
        this.parts = parts;
        this.reflectors = new Reflectors(parts, simd);
        this.blocks = new LowerBlocks(simd);
        this.panel = new Dense(parts);
        this.phases = new Dense(parts);
    }

    void start(Dense g) {
        int size = g.cols();
        reflectors.reset(size, size < LARGE ? size - 1 : size / 8, 1);
        panel.reshape(size, PANEL);
        phases.identity(size, 1);
        diagonal = new double[size];
        offDiagonal = new double[size + 1];
        pending = 0;
        rows = 0;
    }

    /**
     * Reduces a few more rows of G, which it overwrites. The lower triangle after them is then up to date.
     *
     * @return {@link #rows}
     */
    int advance(Dense g) {
        for (; rows < g.cols() && pending < PANEL; rows++) {
            int j = rows, skip = j * parts & -Simd.PAD;
            gatherPartners(j, weights, 0);
            simd.combine(panel.columns(skip, 0, pending), weights, 0, 1, g.data, g.at(j) + skip);
            diagonal[j] = g.data[g.at(j, j)];
            if (j + 1 < g.cols()) {
                enqueue(g, j + 1, reflectors.append(g, j));
                offDiagonal[j + 1] = extractPhase(g, j + 1);
            }
        }
        if (rows < g.cols()) {
            flush(g, rows, rows * parts & -Simd.PAD);
        }
        return rows;
    }

    /** How many rows of T are known. */
    int rows() {
        return rows;
    }

    /** Those rows. */
    Tridiagonal leading() {
        return new Tridiagonal(diagonal, offDiagonal, rows, simd);
    }

    /** Turns eigenvectors of the known rows of T into those of G. */
    void backTransform(Dense z, Dense vectors) {
        vectors.reset(diagonal.length, z.cols());
        for (int j = 0; j < z.cols(); j++) {
            applyPhases(z.data, z.at(j), vectors.data, vectors.at(j), z.rows() * parts);
        }
        reflectors.applyTo(vectors.columns());
    }

    private void applyPhases(double[] from, int fromAt, double[] to, int toAt, int length) {
        double[] factors = phases.data;
        for (int i = 0, shift = parts - 1; i < length; i++) {
            to[toAt + i] = from[fromAt + (i >> shift)] * factors[i];
        }
    }

    /** Adds h and w = (h' G h / 2) h - G h to the panel, for the G that the waiting pairs will make. */
    private void enqueue(Dense g, int row, Columns h) {
        int skip = g.length() - h.length, w = pending + parts;
        double[] data = panel.data;
        Arrays.fill(data, panel.at(pending), panel.at(pending + 2 * parts), 0);
        int product = panel.at(w) + skip;
        blocks.multiply(g, h, data, product);
        for (int c = 0; c < pending; c++) {
            weights[c] = simd.dot(data, panel.at(c ^ parts) + skip, h.data, h.offset, h.length);
        }
        simd.combine(panel.columns(skip, 0, pending), weights, 0, 1, data, product);
        Arrays.fill(data, product, panel.at(row, w), 0);
        simd.axpy(-simd.dot(h.data, h.offset, data, product, h.length) / 2, h.data, h.offset, data, product, h.length);
        panel.scale(w, -1);
        panel.pairWithI(w);
        for (int part = 0; part < parts; part++) {
            System.arraycopy(h.data, h.at(part), data, panel.at(pending + part) + skip, h.length);
        }
        pending += 2 * parts;
    }

    private void flush(Dense g, int first, int skip) {
        partners.reshape(PANEL, g.cols());
        for (int j = first; j < g.cols(); j++) {
            gatherPartners(j, partners.data, partners.at(j));
        }
        blocks.update(g, first, panel.columns(skip, 0, PANEL), partners);
        pending = 0;
    }

    /** The factors with which the panel's columns enter column j of G. */
    private void gatherPartners(int j, double[] out, int at) {
        for (int c = 0; c < pending; c++) {
            out[at + c] = panel.data[panel.at(j, c ^ parts)];
        }
    }

    /** Returns the magnitude of the entry left of the diagonal in a row, and carries its direction into the phases. */
    private double extractPhase(Dense g, int row) {
        int entry = g.at(row, row - 1), last = phases.at(row - 1, 0);
        double re = g.data[entry], im = g.imaginary(entry);
        double magnitude = Scaling.magnitude(re, im);
        if (magnitude < Double.MIN_NORMAL) {
            re = 1;
            im = 0;
        }
        double x = phases.data[last] * re - phases.imaginary(last) * im;
        double y = phases.data[last] * im + phases.imaginary(last) * re;
        double length = Scaling.magnitude(x, y);
        phases.data[last + parts] = x / length;
        if (parts == 2) {
            phases.data[last + 3] = y / length;
        }
        return magnitude;
    }
}
