package dev.starq.kernels.svd;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Workers;
import dev.starq.kernels.Workspace;
import dev.starq.kernels.dense.Dot;
import dev.starq.kernels.dense.Scaling;
import dev.starq.kernels.eigen.HermitianEigen;
import dev.starq.kernels.gemm.Gemm;
import dev.starq.kernels.gemm.Part;
import dev.starq.kernels.pack.Dense;
import dev.starq.kernels.qr.Completion;
import java.util.Arrays;

/**
 * The leading eigenpairs of X' X for the stacked rows X of a batch, without that matrix. A pass over X multiplies a block
 * of b vectors by it, which costs 4 b / n of forming it for n columns. The residuals of the best pairs so far are the next
 * block. Where the spectrum decays, a few passes are enough. Where it does not, that shows after three, and the caller
 * forms the matrix.
 *
 * <p>The first block is random, and wider than the number of wanted pairs. So a larger value, even a repeated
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

    /** A triplet has also converged if its residual is this share of the largest value, which is what the direct route leaves. */
    private static final double ROUNDING = 0x1p-45;

    /** With a smaller relative gap after the last wanted value, rounding decides which vectors are found. */
    private static final double MIN_GAP = 1e-6;

    /** The first block is whole tiles of any width. */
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
        basis.reset(batch.cols(), 0);
        images.reset(batch.cols(), 0);
        block.random(batch.cols(), width);
        for (int pass = 1; pass <= MAX_PASSES; pass++) {
            double before = excess;
            budget -= cost(block.cols());
            if (!extend(workers)) {
                return false;
            }
            Workers.alone(flops(), this::solve);
            if (excess <= 1) {
                Workers.alone(flops(), this::correct);
                return squares[wanted] < squares[wanted - 1] * (1 - MIN_GAP);
            }
            double passesLeft = Math.min(MAX_PASSES - pass, Math.floor(budget / cost(block.cols())));
            if (block.cols() == 0 || (pass >= 3 && !(excess * Math.pow(excess / before, passesLeft) <= 1))) {
                return false;
            }
        }
        return false;
    }

    /** Returns the wanted eigenvalues, on the scale of the {@link #trace}. */
    double[] squares() {
        return Arrays.copyOf(squares, wanted);
    }

    double trace() {
        return trace;
    }

    Dense vectors() {
        return vectors;
    }

    /** Adds the block to the basis, in one pass. Returns false if X is zero, extreme in size or not finite. */
    private boolean extend(Workers workers) {
        int known = basis.cols();
        append(block, 0, block.cols(), basis);
        Workers.alone(flops(), workspace -> new Completion(basis.parts, workspace).orthonormalise(basis, known));
        append(basis, known, basis.cols(), block.withColumns(0));
        Dense product = new StackedGram(batch, 0).multiply(block, workers);
        double unscaled = product.data[product.at(block.cols())];
        int exponent = Math.getExponent(unscaled);
        trace = Math.scalb(unscaled, -exponent);
        Scaling.shift(product, -exponent);
        append(product, 0, block.cols(), images);
        return Scaling.isSafe(unscaled);
    }

    /** Finds the best pairs within the basis, and makes the residuals of those that have not converged the next block. */
    private void solve(Workspace workspace) {
        int parts = basis.parts;
        Gemm gemm = Gemm.of(workspace);
        Dense small = new Dense(parts).reshape(basis.cols(), basis.cols()), z = new Dense(parts);
        gemm.triangle(Part.LOWER, gemm.a(images).adjoint(), gemm.b(basis), false, gemm.c(small));
        HermitianEigen eigen = SliceSvd.of(parts, small.rows(), small.cols(), workspace).eigen;
        squares = Arrays.copyOf(eigen.values(eigen.leading(small, wanted + 1, 0, 0, z)), wanted + 1);
        gemm.multiply(gemm.a(basis), gemm.b(z.withColumns(wanted)), gemm.c(vectors.reshape(basis.rows(), wanted)));
        gemm.multiply(gemm.a(images), gemm.b(z), gemm.c(residuals.reshape(basis.rows(), wanted)));
        block.withColumns(0);
        excess = 0;
        for (int j = 0; j < wanted; j++) {
            residuals.add(j, -squares[j], vectors);
            double limit = Math.max(ROUNDING * squares[0], ANGLE * (squares[j] - squares[wanted]));
            double ratio = Math.sqrt(Dot.squaredNorm(workspace.gate(), residuals, j)) / limit;
            excess = Math.max(excess, ratio);
            if (ratio > 1) {
                append(residuals, j, j + 1, block);
            }
        }
    }

    /** One step of the power method comes free with the residuals, and gains about as much as a pass. */
    private void correct(Workspace workspace) {
        for (int j = 0; j < wanted && squares[j] > 0; j++) {
            vectors.add(j, 1 / squares[j], residuals);
        }
        new Completion(vectors.parts, workspace).orthonormalise(vectors, 0);
    }

    /** Returns the operations of a pass for each entry of X. The Gram matrix takes as many as X has columns. */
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
