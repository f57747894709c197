package dev.starq.kernels.eigen;

import static dev.starq.kernels.pack.Dense.PAD;

import dev.starq.kernels.View;
import dev.starq.kernels.Workspace;
import dev.starq.kernels.dense.ColumnDots;
import dev.starq.kernels.dense.Combination;
import dev.starq.kernels.dense.Dot;
import dev.starq.kernels.dense.Scaling;
import dev.starq.kernels.gemm.Gemm;
import dev.starq.kernels.gemm.Part;
import dev.starq.kernels.jit.Gate;
import dev.starq.kernels.pack.Dense;
import dev.starq.kernels.qr.Reflectors;
import java.util.Arrays;

/**
 * Reduces a Hermitian G, of which it needs the lower triangle, to a real tridiagonal T with Householder reflections.
 *
 * <p>Step j changes G by h w' + w h'. These pairs wait in a panel and are applied together by a matrix product, so
 * each step only reads G.
 */
final class Tridiagonalisation {

    /** The real columns in the panel. A wide one updates a G that is beyond the cache less often, but makes each step longer. */
    private static final int NARROW = 16, WIDE = 64;

    /** From this size on, room for reflections that an early stop never needs is not worth making, and the panel is wide. */
    private static final int LARGE = 512;

    private final Gate gate;
    private final Gemm gemm;
    private final int parts;
    private final Reflectors reflectors;
    private final HermitianProduct product;

    /** Per step h and w, each followed by i times itself if complex. The partner of column c is c ^ parts. */
    private final Dense panel;

    /** The partners of the panel's columns, without those times i. */
    private final Dense partners;

    private final double[] weights = new double[WIDE + PAD];
    private int pending;

    /** The unit factors that turn the off-diagonal real: one for each row. */
    private final Dense phases;

    private double[] diagonal = new double[0];
    private double[] offDiagonal = new double[0];
    private int rows;

    Tridiagonalisation(int parts, Workspace workspace) {
        this.parts = parts;
        gate = workspace.gate();
        gemm = Gemm.of(workspace);
        reflectors = new Reflectors(parts, workspace);
        product = new HermitianProduct(gate);
        panel = new Dense(parts);
        partners = new Dense(parts);
        phases = new Dense(parts);
    }

    void start(Dense g) {
        int size = g.cols();
        reflectors.reset(size, size < LARGE ? size - 1 : size / 8, 1);
        panel.reshape(size, size < LARGE ? NARROW : WIDE);
        partners.reshape(size, panel.cols() / parts);
        phases.identity(size, 1);
        if (diagonal.length < size) {
            diagonal = new double[size];
            offDiagonal = new double[size + 1];
        }
        offDiagonal[size] = 0;
        pending = 0;
        rows = 0;
    }

    /**
     * Reduces a few more rows of G, which it overwrites. The lower triangle after them is then up to date.
     *
     * @return how many rows of T are known
     */
    int advance(Dense g) {
        int size = g.cols();
        HermitianProduct.prepare(g, rows);
        for (; rows < size && pending < panel.cols(); rows++) {
            int j = rows, skip = j * parts & -PAD;
            for (int c = 0; c < pending; c++) {
                weights[c] = panel.data[panel.at(j, c ^ parts)];
            }
            Combination.add(gate, panel, skip, 0, pending, weights, 0, 1, g.data, g.at(j) + skip);
            diagonal[j] = g.data[g.at(j, j)];
            if (j + 1 < size) {
                enqueue(g, j + 1, reflectors.append(g, j));
                offDiagonal[j + 1] = extractPhase(g, j + 1);
            }
        }
        if (rows < size) {
            // Of the pairs h, i h, every other column is the complex vector itself.
            View own = gemm.a(panel).everyNthColumn(parts);
            gemm.triangle(
                    Part.LOWER,
                    own.rows(rows, size),
                    gemm.b(partners).rows(rows, size).adjoint(),
                    true,
                    gemm.c(g).rows(rows, size).columns(rows, size));
            pending = 0;
        }
        return rows;
    }

    /** Returns a copy of the reduction, which must have run to the last row. */
    Reduction save() {
        return new Reduction(
                new Dense(parts).copy(reflectors.vectors(), (rows - 1) * parts),
                new Dense(parts).copy(phases),
                Arrays.copyOf(diagonal, rows),
                Arrays.copyOf(offDiagonal, rows + 1));
    }

    /** Takes up a saved reduction, as if it had just been computed. */
    void resume(Reduction saved) {
        reflectors.resume(saved.reflections, 1);
        phases.copy(saved.phases);
        diagonal = saved.diagonal.clone();
        offDiagonal = saved.offDiagonal.clone();
        rows = diagonal.length;
    }

    /** Sets a tridiagonal matrix to the rows that are reduced so far. */
    Tridiagonal leading(Tridiagonal t) {
        return t.set(diagonal, offDiagonal, rows);
    }

    /** Turns eigenvectors of the known rows of T into those of G. */
    void backTransform(Dense z, Dense vectors) {
        vectors.reset(phases.rows(), z.cols());
        for (int j = 0; j < z.cols(); j++) {
            applyPhases(z.data, z.at(j), vectors.data, vectors.at(j), z.rows() * parts);
        }
        reflectors.applyTo(vectors, 0);
    }

    private void applyPhases(double[] from, int fromAt, double[] to, int toAt, int length) {
        double[] factors = phases.data;
        for (int i = 0, shift = parts - 1; i < length; i++) {
            to[toAt + i] = from[fromAt + (i >> shift)] * factors[i];
        }
    }

    /** Adds h and w = (h' G h / 2) h - G h to the panel, for the G that the waiting pairs will make. */
    private void enqueue(Dense g, int row, int reflection) {
        Dense vectors = reflectors.vectors();
        int skip = row * parts & -PAD, length = g.length() - skip, h = vectors.at(reflection) + skip;
        int w = pending + parts, top = panel.at(w) + skip;
        double[] data = panel.data;
        panel.clearColumn(w);
        product.multiply(g, row, vectors, reflection, data, panel.at(w));
        ColumnDots.of(gate, panel, skip, 0, pending, vectors.data, h, weights);
        for (int c = 0; c < pending; c++) {
            if (c < (c ^ parts)) {
                double own = weights[c];
                weights[c] = weights[c ^ parts];
                weights[c ^ parts] = own;
            }
        }
        Combination.add(gate, panel, skip, 0, pending, weights, 0, 1, data, top);
        Arrays.fill(data, top, panel.at(row, w), 0);
        Dense.add(-Dot.of(gate, vectors.data, h, data, top, length) / 2, vectors.data, h, data, top, length);
        Dense.scale(data, top, top + length, -1);
        panel.pairWithI(w);
        for (int part = 0; part < parts; part++) {
            vectors.copyColumn(reflection + part, panel, pending + part);
        }
        panel.copyColumn(w, partners, pending / parts);
        panel.copyColumn(pending, partners, w / parts);
        pending += 2 * parts;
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
        phases.set(row, 0, x / length, y / length);
        return magnitude;
    }
}
