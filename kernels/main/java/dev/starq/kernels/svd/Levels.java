package dev.starq.kernels.svd;

import dev.starq.kernels.Workspace;
import dev.starq.kernels.dense.Dot;
import dev.starq.kernels.dense.InPlaceProducts;
import dev.starq.kernels.dense.Scaling;
import dev.starq.kernels.eigen.HermitianEigen;
import dev.starq.kernels.eigen.Reduction;
import dev.starq.kernels.gemm.Gemm;
import dev.starq.kernels.gemm.Part;
import dev.starq.kernels.jit.Gate;
import dev.starq.kernels.pack.Dense;
import dev.starq.kernels.qr.Completion;
import dev.starq.kernels.qr.Qr;
import org.jspecify.annotations.Nullable;

/**
 * The preconditioner of the SVD: turns A into W = A V with nearly orthogonal columns, for an orthogonal V.
 *
 * <p>The eigenvectors of A' A do that, but only for singular values down to about 1e-4 of the largest. So it works in
 * levels. The columns that a Gram matrix resolves are done, their share is taken out of the others, and the others get a
 * Gram matrix of their own. Columns that are only rounding noise become zero. So the columns of W are the done ones, the
 * open ones and the null ones, in that order.
 */
final class Levels {

    private static final double EPS = Math.ulp(1.0);

    /** A level resolves squares down to this share of its largest, and a tail down to this share of its sum. */
    private static final double RESOLVED = 1e-8;

    /** A level of n columns resolves values down to 1 / (16 n) of its largest, which keeps residuals below n eps. */
    private static final double SPAN_PER_COLUMN = 16;

    /** Columns whose squared norms differ by more are sorted, so that reflections barely touch the small ones. */
    private static final double GRADED = 1e5;

    /** A column with less than this share of the largest squared norm waits for a later level. */
    private static final double WINDOW = 1e-24;

    /** At most so many rounding errors of the terms that made a column count as noise. */
    private static final int NOISE_ULPS = 64;

    /** Three shears make a rotation to working precision up to this squared angle. */
    private static final double MAX_SQUARED_ANGLE = 1e-10;

    private final Gate gate;
    private final Gemm gemm;

    private final InPlaceProducts products;
    private final HermitianEigen eigen;
    private final Qr qr;
    private final Completion completion;
    private final Dense w;
    private final Dense v;
    private final Dense gram;
    private final Dense z;
    private final Dense image;
    private final Residuals residuals;
    private double[] squares = new double[0];
    private double[] inputSquares = new double[0];
    /** While V is only a permutation, the row of the 1 in each column. Columns of V are written when they are needed. */
    private int[] origins = new int[0];

    private double total;
    private int wanted;
    private int done;
    private int end;
    private int count;
    private double lost;

    /** The reduction of the first Gram matrix, if the caller has it. It is void once columns have moved. */
    private @Nullable Reduction known;

    /** @param gram scratch, which others may use between the calls */
    Levels(
            Dense w,
            Dense v,
            Dense gram,
            HermitianEigen eigen,
            Completion completion,
            InPlaceProducts products,
            Workspace workspace) {
        this.w = w;
        this.v = v;
        this.gram = gram;
        this.eigen = eigen;
        this.completion = completion;
        this.products = products;
        gate = workspace.gate();
        gemm = Gemm.of(workspace);

        qr = new Qr(w.parts, workspace);
        z = new Dense(w.parts);
        image = new Dense(w.parts);
        residuals = new Residuals(gram, workspace);
    }

    /**
     * Replaces the tall matrix in W, of norm near 1, and sets V. Columns that are neither done nor null hold anything.
     *
     * @param rank how many of the largest values are wanted
     * @param floor if positive, smaller values are not wanted, and nor is the tail
     * @param reduction that of W' W, if it is at hand
     * @return how many columns are done; if fewer than wanted, and there is no floor, all others are null
     */
    int separate(int rank, double floor, @Nullable Reduction reduction) {
        known = reduction;
        start(rank);
        for (boolean more = true; more && done < Math.min(wanted, end); ) {
            more = level(floor * floor);
        }
        known = null;
        writePermutation(Math.max(done, floor > 0 ? 0 : rank));
        for (int j = done; j < end; j++) {
            lost += squares[j];
        }
        return done;
    }

    /** Returns the norm of the columns that are not done. */
    double tail() {
        return Math.sqrt(lost);
    }

    /** Returns how many Gram matrices the last call took. */
    int count() {
        return count;
    }

    private void start(int rank) {
        int size = w.cols();
        if (squares.length < size) {
            squares = new double[size];
            inputSquares = new double[size];
            origins = new int[size];
        }
        v.reset(size, 0);
        total = 0;
        for (int j = 0; j < size; j++) {
            origins[j] = j;
            inputSquares[j] = Dot.squaredNorm(gate, w, j);
            squares[j] = inputSquares[j];
            total += squares[j];
        }
        wanted = rank;
        done = 0;
        end = size;
        count = 0;
        lost = 0;
        dropNoise();
    }

    /** Returns whether wanted values may be left. */
    private boolean level(double squaredFloor) {
        int window = sortIfGraded(), size = window - done;
        Reduction reduction = size == w.cols() ? known : null;
        known = null;
        if (reduction == null) {
            gemm.gram(w, done, window, gram, Part.LOWER);
        }
        if (count++ == 0 && reduction == null && window == end && isDiagonal()) {
            done = end;
            return false;
        }
        double trace = reduction == null ? gram.trace() : total, span = SPAN_PER_COLUMN * w.cols();
        int exponent = trace < 0x1p-8 ? Math.getExponent(trace) : 0;
        Scaling.shift(gram, -exponent);
        int most = Math.min(wanted - done, size);
        double floor = Math.scalb(squaredFloor, -exponent), depth = Math.max(RESOLVED, 1 / (span * span));
        int found = reduction == null
                ? eigen.leading(gram, most, floor, depth, z)
                : eigen.leading(reduction, most, floor, depth, z);
        if (!eigen.isAccurate()) {
            // Poor eigenvectors are still orthonormal. They cost sweeps, not accuracy, if Jacobi gets every column.
            wanted = w.cols();
        }
        double rest = trace;
        for (int j = 0; j < found; j++) {
            rest -= Math.scalb(eigen.value(j), exponent);
        }
        boolean last = eigen.isAccurate() && eigen.isComplete() && found < size;
        if (last && (squaredFloor > 0 || rest > RESOLVED * trace) && finish(window, found)) {
            done += found;
            end = done;
            lost = rest;
            return false;
        }
        turn(window);
        done += found;
        decouple();
        return true;
    }

    /** Turns all columns of the window, so that the first ones are those of the eigenvectors in Z. */
    private void turn(int window) {
        int found = z.cols(), size = window - done;
        writePermutation(w.cols());
        if (3 * found < size) {
            qr.factor(z, found);
            qr.applyFromRight(w, done);
            qr.applyFromRight(v, done);
        } else {
            completion.complete(z.withColumns(size), found);
            products.multiply(w, done, window, z);
            multiplyV(window);
        }
    }

    /** Replaces the leading columns of the window by its product with Z, unless they need to be decoupled from the rest. */
    private boolean finish(int window, int found) {
        if (found == 0) {
            return true;
        }
        gemm.multiply(gemm.a(w).columns(done, window), gemm.b(z), gemm.c(image.reshape(w.rows(), found)));
        // The errors of a later level, or of values near the largest, are too small to matter.
        boolean atRisk = count == 1 && (window < end || eigen.value(0) > 4 * eigen.value(found - 1));
        if (atRisk && !residuals.areSmall(w, end, z, image)) {
            return false;
        }
        for (int j = 0; j < z.cols(); j++) {
            image.copyColumn(j, w, done + j);
        }
        multiplyV(window);
        return true;
    }

    /** Replaces the leading columns of the window of V by its product with Z. */
    private void multiplyV(int window) {
        if (count > 1) {
            products.multiply(v, done, window, z);
            return;
        }
        writePermutation(z.cols());
        for (int j = 0; j < z.cols(); j++) {
            v.clearColumn(j);
            for (int i = 0; i < window; i++) {
                v.set(origins[i], j, z.data[z.at(i, j)], z.imaginary(z.at(i, j)));
            }
        }
    }

    /** Gives V at least so many columns. */
    private void writePermutation(int cols) {
        int written = v.cols();
        v.withColumns(Math.max(written, cols));
        for (int j = written; j < cols; j++) {
            v.data[v.at(origins[j], j)] = 1;
        }
    }

    /** Takes the share of the done columns out of the open ones, twice if that cancels most of one. */
    private void decouple() {
        for (int j = 0; j < end && done < end; j++) {
            squares[j] = Dot.squaredNorm(gate, w, j);
        }
        boolean cancelled = true;
        for (int pass = 0; pass < 2 && cancelled && done < end; pass++) {
            if (!rotateApart()) {
                done = end;
                return;
            }
            cancelled = false;
            for (int j = done; j < end; j++) {
                double before = squares[j];
                squares[j] = Dot.squaredNorm(gate, w, j);
                cancelled |= squares[j] < before / 2 && !isNoise(j);
            }
            dropNoise();
        }
    }

    /** Applies one rotation by small angles, made of shears. Returns false if the angles are too large, and need Jacobi. */
    private boolean rotateApart() {
        Dense angles = gram.reshape(end - done, done);
        gemm.multiply(gemm.a(w).columns(done, end).adjoint(), gemm.b(w).columns(0, done), gemm.c(angles));
        for (int i = 0; i < done; i++) {
            angles.scale(i, 1 / squares[i]);
        }
        double squaredAngle = Dot.squaredNorm(gate, angles, 0, done);
        if (!(squaredAngle <= MAX_SQUARED_ANGLE)) {
            return false;
        }
        // Two shears are off by the square of the angle, and three by its cube.
        boolean three = squaredAngle > w.cols() * EPS;
        shear(w, angles, three);
        shear(v, angles, three);
        return true;
    }

    private void shear(Dense m, Dense angles, boolean three) {
        gemm.add(
                three ? -0.5 : -1,
                gemm.a(m).columns(0, done),
                gemm.b(angles).adjoint(),
                gemm.c(m).columns(done, end));
        gemm.add(1, gemm.a(m).columns(done, end), gemm.b(angles), gemm.c(m).columns(0, done));
        if (three) {
            gemm.add(
                    -0.5,
                    gemm.a(m).columns(0, done),
                    gemm.b(angles).adjoint(),
                    gemm.c(m).columns(done, end));
        }
    }

    private void dropNoise() {
        for (int j = end - 1; j >= done; j--) {
            if (isNoise(j)) {
                w.clearColumn(j);
                swap(j, --end);
            }
        }
    }

    /** A thin SVD judges a column by the terms that made it, which spares the small columns of a graded matrix. */
    private boolean isNoise(int col) {
        double noise = Math.min(NOISE_ULPS, w.rows() / 4.0) * EPS, terms = total / w.cols();
        if (squares[col] > noise * noise * total) {
            return false;
        }
        if (wanted == w.cols()) {
            terms = 0;
            for (int i = 0; count > 0 && i < w.cols(); i++) {
                terms += v.squaredAt(v.at(i, col)) * inputSquares[i];
            }
        }
        return squares[col] < Math.max(Scaling.NULL, noise * noise * terms);
    }

    /** Returns the end of the open columns that the next level takes. */
    private int sortIfGraded() {
        double least = Double.POSITIVE_INFINITY, most = 0;
        for (int j = done; j < end; j++) {
            least = Math.min(least, squares[j]);
            most = Math.max(most, squares[j]);
        }
        for (int j = done; j < end && most > GRADED * least; j++) {
            int largest = j;
            for (int other = j + 1; other < end; other++) {
                largest = squares[other] > squares[largest] ? other : largest;
            }
            swap(j, largest);
            if (squares[j] < WINDOW * most) {
                return j;
            }
        }
        return end;
    }

    private void swap(int p, int q) {
        if (p != q) {
            known = null;
            w.swapColumns(p, q);
            if (v.cols() > 0) {
                v.swapColumns(p, q);
            }
            double squaredNorm = squares[p];
            squares[p] = squares[q];
            squares[q] = squaredNorm;
            int origin = origins[p];
            origins[p] = origins[q];
            origins[q] = origin;
        }
    }

    /** Returns whether the columns are orthogonal already, as nearly as eigenvectors could make them. */
    private boolean isDiagonal() {
        for (int j = 1; j < gram.cols(); j++) {
            for (int i = 0; i < j; i++) {
                int entry = gram.at(j, i);
                double overlap = Math.abs(gram.data[entry]) + Math.abs(gram.imaginary(entry));
                if (overlap > 16 * EPS * Math.sqrt(squares[i]) * Math.sqrt(squares[j])) {
                    return false;
                }
            }
        }
        return true;
    }
}
