package dev.starq.kernels.gemm;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Matrix;
import dev.starq.kernels.copy.Transfer;
import dev.starq.kernels.dense.Dense;
import dev.starq.kernels.dense.Products;
import dev.starq.kernels.simd.Simd;

/**
 * The double-precision product on copies in scratch arrays. It is somewhat slower than {@link DoubleDirectGemm}, but its
 * kernel compiles ten times sooner and the decompositions need it anyway, so a young JVM runs this. It also takes
 * operands in single precision, and then rounds only once.
 */
final class ArrayGemm implements Multiplier {

    /** The blocks of A, B and C together stay in L2. The rows are a multiple of every tile's height. */
    private static final int ROWS = 192;

    private static final int DEPTH = 256;

    private final Transfer transfer = new Transfer();
    private final Products products;
    private final Dense left;
    private final Dense right;
    private final Dense sums;

    ArrayGemm(int parts, Simd simd) {
        products = new Products(parts, simd);
        left = new Dense(parts);
        right = new Dense(parts);
        sums = new Dense(parts);
    }

    @Override
    public void multiply(Batch a, Batch b, Batch c) {
        for (long slice = 0; slice < c.count(); slice++) {
            multiply(a.get(slice), b.get(slice), c.get(slice));
        }
    }

    private void multiply(Matrix a, Matrix b, Matrix c) {
        for (long i = 0; i < c.rows(); i += ROWS) {
            long rows = Math.min(ROWS, c.rows() - i);
            sums.reset(rows, c.cols());
            for (long k = 0; k < a.cols(); k += DEPTH) {
                long depth = Math.min(DEPTH, a.cols() - k);
                load(a.block(i, k, rows, depth), left);
                if (i == 0 || depth < a.cols()) {
                    load(b.block(k, 0, depth, b.cols()), right);
                }
                products.multiplyAdd(left, right, sums);
            }
            transfer.write(sums.data, 0, sums.stride(), c.block(i, 0, rows, c.cols()));
        }
    }

    private void load(Matrix from, Dense to) {
        to.reshape(from.rows(), from.cols());
        transfer.read(from, to.data, 0, to.stride());
    }
}
