package dev.starq.kernels.svd;

import dev.starq.kernels.Matrix;
import dev.starq.kernels.copy.Transfer;
import dev.starq.kernels.dense.Dense;
import dev.starq.kernels.dense.Norms;
import dev.starq.kernels.dense.Products;
import dev.starq.kernels.dense.Qr;
import dev.starq.kernels.dense.Scaling;
import dev.starq.kernels.eigen.HermitianEigen;
import dev.starq.kernels.simd.Simd;

/**
 * The SVD of one matrix at a time, with one thread's scratch. One-sided Jacobi finishes each of three routes:
 *
 * <ul>
 *   <li>leading: on A V, for the k leading eigenvectors V of A' A;
 *   <li>preconditioned: the same with all eigenvectors, which leaves Jacobi a sweep or two;
 *   <li>pivoted: on R' from a pivoted QR, for the matrices that A' A cannot resolve.
 * </ul>
 */
final class SliceSvd {

    enum Route {
        LEADING,
        PRECONDITIONED,
        PIVOTED
    }

    /** A kept squared value, or the squared tail, below this share of the whole drowns in the rounding of A' A. */
    private static final double RESOLVED = 1e-8;

    /** With an eigenvalue below this share of the largest, the eigenvectors precondition nothing. */
    private static final double SINGULAR = 1e-13;

    /** Mixing rows or columns whose squared norms differ by more would cost the small ones their accuracy. */
    private static final double GRADED = 1e5;

    /** At most this many rounding errors of the norm count as noise. */
    private static final int NOISE_ULPS = 256;

    private final Simd simd;
    private final Transfer transfer = new Transfer();
    private final Products products;
    private final HermitianEigen eigen;
    private final Qr qr;
    private final Jacobi jacobi;
    private final Triplets triplets;
    /** The input, or its adjoint if that is the tall one, times 2^-exponent. */
    private final Dense a;

    private final Dense gram;
    private final Dense w;
    private final Dense v;
    private boolean flipped;
    private int exponent;
    private double squaredNorm;
    private double tail;

    SliceSvd(int parts, Simd simd) {
        this.simd = simd;
        products = new Products(simd);
        eigen = new HermitianEigen(parts, simd);
        qr = new Qr(parts, true, simd);
        jacobi = new Jacobi(parts, simd, products);
        triplets = new Triplets(parts, simd);
        a = new Dense(parts);
        gram = new Dense(parts);
        w = new Dense(parts);
        v = new Dense(parts);
    }

    SliceSvd load(Matrix matrix) {
        flipped = matrix.rows() < matrix.cols();
        Matrix tall = flipped ? matrix.adjoint() : matrix;
        a.reshape(tall.rows(), tall.cols());
        transfer.read(tall, a.data, 0, a.stride());
        exponent = Scaling.normalise(simd, a);
        squaredNorm = Scaling.squaredNorm(simd, a);
        return this;
    }

    /** All singular values, cheaply: their squares are right to rounding errors of the largest square.
     * None, if the Gram matrix alone shows them all to be below a floor. */
    double[] estimateValues(double floor) {
        if (squaredNorm == 0) {
            return new double[a.cols()];
        }
        Products.mirror(products.upperGram(a, gram));
        // The norm of A' A bounds its largest eigenvalue, and for noise far better than the norm of A does.
        if (floor > 0 && Math.scalb(Math.pow(Scaling.squaredNorm(simd, gram), 0.25), exponent) < floor) {
            return new double[0];
        }
        eigen.reduce(gram);
        double[] values = eigen.values(a.cols());
        for (int j = 0; j < values.length; j++) {
            values[j] = Math.scalb(Math.sqrt(values[j]), exponent);
        }
        return values;
    }

    /** Keeps the leading columns of U and V. More than the smaller size of the matrix means a full factor. */
    Route decompose(int uCols, int vCols) {
        int size = a.cols(), rank = Math.min(size, Math.min(uCols, vCols));
        tail = 0;
        Route route = rotate(rank);
        boolean swapped = route == Route.PIVOTED;
        Dense tall = swapped ? v : w, square = swapped ? w : v;
        triplets.arrange(flipped ? square : tall, flipped ? tall : square, flipped == swapped, uCols, vCols);
        if (route == Route.LEADING) {
            double kept = Norms.of(triplets.values, 0, rank);
            tail = Math.sqrt(squaredNorm - kept * kept);
        } else {
            tail = Math.hypot(tail, Norms.of(triplets.values, rank, size));
        }
        return route;
    }

    /** Writes the result; the values as one real column. Returns the norm of what was cut off. */
    double store(Matrix uOut, Matrix valuesOut, Matrix vOut) {
        double[] values = values();
        transfer.write(values, 0, values.length, valuesOut);
        transfer.write(triplets.u.data, 0, triplets.u.stride(), uOut);
        transfer.write(triplets.v.data, 0, triplets.v.stride(), vOut);
        return Math.scalb(tail, exponent);
    }

    double[] values() {
        double[] values = triplets.values.clone();
        for (int j = 0; j < values.length; j++) {
            values[j] = Math.scalb(values[j], exponent);
        }
        return values;
    }

    Dense rightVectors() {
        return triplets.v;
    }

    double norm() {
        return Math.scalb(Math.sqrt(squaredNorm), exponent);
    }

    /** Leaves A = W V' (or its best part of the given rank), and A = V W' on the pivoted route. */
    private Route rotate(int rank) {
        if (squaredNorm == 0) {
            return pivoted(rank);
        }
        Products.mirror(products.upperGram(a, gram));
        if (rank == a.cols() && isDiagonal()) {
            jacobi.orthogonalise(w.copy(a), v.identity(rank, rank));
            return Route.PRECONDITIONED;
        }
        boolean gradedColumns = hasGradedColumns();
        if (rank == a.cols() && gradedColumns) {
            return pivoted(rank);
        }
        eigen.reduce(gram);
        double[] squares = eigen.values(rank);
        if (rank < a.cols() && isResolved(squares) && eigen.vectors(squares, v)) {
            rotateProduct();
            return Route.LEADING;
        }
        if (gradedColumns || eigen.hasValueBelow(SINGULAR * squares[0]) || (flipped && hasGradedRows())) {
            return pivoted(rank);
        }
        // Poor eigenvectors are still orthonormal. They cost sweeps, not accuracy.
        eigen.vectors(rank < a.cols() ? eigen.values(a.cols()) : squares, v);
        rotateProduct();
        return Route.PRECONDITIONED;
    }

    private void rotateProduct() {
        products.multiplyAdd(a, v, w.reset(a.rows(), v.cols()));
        jacobi.orthogonalise(w, v);
    }

    /** A truncated SVD leaves out what is only rounding noise, on which Jacobi would spend nearly all of its time. */
    private Route pivoted(int rank) {
        tail = qr.factor(a, rank < a.cols() ? Math.min(a.rows(), NOISE_ULPS) * Math.ulp(1.0) : 0);
        jacobi.orthogonalise(w.adjoint(qr.r(gram)), gram.identity(a.cols(), a.cols()));
        qr.multiplyQ(gram, v);
        return Route.PIVOTED;
    }

    private boolean isResolved(double[] squares) {
        double rest = squaredNorm;
        for (double square : squares) {
            rest -= square;
        }
        return Math.min(rest, squares[squares.length - 1] / 16) > RESOLVED * squaredNorm;
    }

    private boolean isDiagonal() {
        for (int j = 1; j < gram.cols(); j++) {
            for (int i = gram.at(j); i < gram.at(j, j); i++) {
                if (gram.data[i] != 0) {
                    return false;
                }
            }
        }
        return true;
    }

    private boolean hasGradedColumns() {
        double[] squares = new double[a.cols()];
        for (int j = 0; j < squares.length; j++) {
            squares[j] = gram.data[gram.at(j, j)];
        }
        return isGraded(squares);
    }

    private boolean hasGradedRows() {
        double[] squares = new double[a.rows()];
        for (int j = 0; j < a.cols(); j++) {
            for (int i = 0; i < squares.length; i++) {
                squares[i] += a.squaredAt(a.at(i, j));
            }
        }
        return isGraded(squares);
    }

    private static boolean isGraded(double[] squares) {
        double least = Double.POSITIVE_INFINITY, most = 0;
        for (double square : squares) {
            least = Math.min(least, square);
            most = Math.max(most, square);
        }
        return most > GRADED * least;
    }
}
