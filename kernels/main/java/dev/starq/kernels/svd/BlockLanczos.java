package dev.starq.kernels.svd;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Workers;
import dev.starq.kernels.dense.Dense;
import dev.starq.kernels.dense.Products;
import dev.starq.kernels.dense.Scaling;
import dev.starq.kernels.eigen.HermitianEigen;
import dev.starq.kernels.qr.Completion;
import dev.starq.kernels.simd.Simd;
import java.util.Arrays;

/**
 * The leading eigenpairs of X' X for the stacked rows X of a batch, without that matrix. A pass over X multiplies a block
 * of b vectors by it, which costs 4 b / n of forming it for n columns. The residuals of the best pairs so far are the next
 * block. Where the spectrum decays, a few passes are enough. Where it does not, that shows after three, and the caller
 * forms the matrix.
 *
 * <p>The first block has a random part, and is wider than the number of wanted pairs. So a larger value, even a repeated
 * one, would keep the residuals from converging until it is found.
 */
final class BlockLanczos {

    private static final int MIN_PASSES = 5;
    private static final int MAX_PASSES = 16;

    /** The passes may cost this share of the Gram matrix. */
    private static final double BUDGET = 0.8;

    /** Reading an entry of X takes as long as so many operations. */
    private static final int READING = 40;

    /** A pair has converged if its angle to the true vectors is at most this, which bounds the change of any error. */
    private static final double ANGLE = 1e-8;

    /** It also has with a residual of this share of the largest value, which is what the direct route leaves. */
    private static final double ROUNDING = 0x1p-45;

    /** With a smaller relative gap after the last wanted value, rounding decides which vectors are found. */
    private static final double MIN_GAP = 1e-6;

    /** The random share of a first block that a sample of the rows has improved. */
    private static final double RANDOM_SHARE = 1e-3;

    /** The first block is whole tiles of both kinds of product. */
    private static final int TILE = 12;

    private final Batch batch;
    private final int wanted;
    private final Dense basis;
    /** X' X times the basis, scaled to a trace near 1. */
    private final Dense images;

    private final Dense vectors;
    private final Dense residuals;
    private final Dense block;
    private double[] squares = new double[0];
    private double trace;
    /** The largest residual over that of a converged pair. */
    private double excess;

    BlockLanczos(Batch batch, int wanted) {
        int parts = batch.element().parts();
        this.batch = batch;
        this.wanted = wanted;
        basis = new Dense(parts);
        images = new Dense(parts);
        vectors = new Dense(parts);
        residuals = new Dense(parts);
        block = new Dense(parts);
    }

    /** Returns false, early, if the direct route is the faster or the safer one. */
    boolean converges(Workers workers) {
        int width = Math.ceilDiv(wanted + Math.max(6, wanted / 2), TILE) * TILE;
        double budget = BUDGET * (double) Math.min(batch.rows() * batch.count(), batch.cols());
        if (budget < cost(width) + (MIN_PASSES - 1) * cost(wanted)) {
            return false;
        }
        start(width, workers);
        for (int pass = 1; pass <= MAX_PASSES; pass++) {
            double before = excess;
            budget -= cost(block.cols());
            if (!extend(workers)) {
                return false;
            }
            Simd.alone(flops(), this::solve);
            if (excess <= 1) {
                Simd.alone(flops(), this::correct);
                return squares[wanted] < squares[wanted - 1] * (1 - MIN_GAP);
            }
            double passesLeft = Math.min(MAX_PASSES - pass, Math.floor(budget / cost(block.cols())));
            if (block.cols() == 0 || (pass >= 3 && !(excess * Math.pow(excess / before, passesLeft) <= 1))) {
                return false;
            }
        }
        return false;
    }

    /** The wanted eigenvalues, on the scale of the {@link #trace}. */
    double[] squares() {
        return Arrays.copyOf(squares, wanted);
    }

    double trace() {
        return trace;
    }

    Dense vectors() {
        return vectors;
    }

    /** The first pass only has to find the rough subspace, and a sample of many rows does that as well. */
    private void start(int width, Workers workers) {
        basis.reset(batch.cols(), 0);
        images.reset(batch.cols(), 0);
        block.random(batch.cols(), width);
        StackedGram rows = new StackedGram(batch, 0);
        if (!rows.canSample()) {
            return;
        }
        Dense sampled = rows.multiply(block.columns(), true, workers);
        if (normalise(sampled)) {
            Simd.alone(8.0 * block.rows() * width * width, simd -> {
                new Completion(block.parts, simd).orthonormalise(sampled, 0);
                for (int j = 0; j < width; j++) {
                    block.scale(j, RANDOM_SHARE / Math.sqrt(block.rows()));
                    simd.axpy(1, sampled.data, sampled.at(j), block.data, block.at(j), block.length());
                }
            });
        }
    }

    /** Adds the block to the basis, in one pass. Returns false if X is zero, extreme in size or not finite. */
    private boolean extend(Workers workers) {
        int known = basis.cols();
        append(block, 0, block.cols(), basis);
        Simd.alone(flops(), simd -> new Completion(basis.parts, simd).orthonormalise(basis, known));
        Dense product = new StackedGram(batch, 0).multiply(basis.columns(0, known, basis.cols()), false, workers);
        boolean safe = normalise(product);
        append(product, 0, product.cols(), images);
        return safe;
    }

    /** Takes the trace off the end of a product, and scales both. Returns whether it was of a safe size. */
    private boolean normalise(Dense product) {
        double unscaled = product.data[product.at(product.cols() - 1)];
        int exponent = Math.getExponent(unscaled);
        Scaling.shift(product.withColumns(product.cols() - 1).columns(), -exponent);
        trace = Math.scalb(unscaled, -exponent);
        return Scaling.isSafe(unscaled);
    }

    /** Finds the best pairs within the basis, and makes the residuals of those that have not converged the next block. */
    private void solve(Simd simd) {
        int parts = basis.parts;
        Products products = new Products(parts, simd);
        Dense small = products.innerProducts(basis.columns(), images.columns(), new Dense(parts)), z = new Dense(parts);
        Products.mirror(small);
        squares = Arrays.copyOf(new HermitianEigen(parts, simd).leading(small, wanted + 1, 0, 0, z), wanted + 1);
        products.multiplyAdd(basis, z.withColumns(wanted), vectors.reset(basis.rows(), wanted));
        products.multiplyAdd(images, z, residuals.reset(basis.rows(), wanted));
        block.withColumns(0);
        excess = 0;
        for (int j = 0; j < wanted; j++) {
            simd.axpy(-squares[j], vectors.data, vectors.at(j), residuals.data, residuals.at(j), vectors.length());
            double limit = Math.max(ROUNDING * squares[0], ANGLE * (squares[j] - squares[wanted]));
            double ratio = Math.sqrt(residuals.squaredNorm(simd, j)) / limit;
            excess = Math.max(excess, ratio);
            if (ratio > 1) {
                append(residuals, j, j + 1, block);
            }
        }
    }

    /** One step of the power method comes free with the residuals, and gains about as much as a pass. */
    private void correct(Simd simd) {
        for (int j = 0; j < wanted && squares[j] > 0; j++) {
            simd.axpy(1 / squares[j], residuals.data, residuals.at(j), vectors.data, vectors.at(j), vectors.length());
        }
        new Completion(vectors.parts, simd).orthonormalise(vectors, 0);
    }

    /** The operations of a pass for each entry of X. The Gram matrix takes as many as X has columns. */
    private static double cost(int width) {
        return 4.0 * width + READING;
    }

    private double flops() {
        return 4.0 * basis.rows() * basis.cols() * basis.cols();
    }

    private static void append(Dense from, int first, int end, Dense to) {
        int known = to.cols();
        to.withColumns(known + end - first);
        for (int j = first; j < end; j++) {
            from.copyColumn(j, to, known + j - first);
        }
    }
}
