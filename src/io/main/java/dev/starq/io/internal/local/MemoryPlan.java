package dev.starq.io.internal.local;

import dev.starq.formats.array.Shape;
import dev.starq.io.Compression;
import dev.starq.io.internal.block.Tiling;
import dev.starq.io.internal.compress.TransformChoice;
import dev.starq.kernels.svd.FacewiseSvd;

/**
 * How a job divides its memory. Tasks come first, on as many threads as fit; blocks shrink only if one thread's do
 * not, because that changes the rounding.
 *
 * @param room what is left for transformed slices and factors
 */
record MemoryPlan(Tiling tiling, int tubeThreads, int sliceThreads, long room) {

    /** A task holds its block, the transformed one, the restored one, and their difference. */
    private static final int BLOCKS_PER_TASK = 4;

    /** A task of the fit holds this many Gram matrices, and the merge as many again. */
    static final int GRAMS = 3;

    /** The bytes that a stage takes for each thread, and once. */
    record Need(double each, double once) {
        double on(int threads) {
            return once + threads * each;
        }

        int threads(int most, long limit) {
            return Math.clamp((long) (((double) limit - once) / each), 1, most);
        }
    }

    static MemoryPlan forCompression(
            Tiling canonical, Shape folded, Compression how, boolean complex, Budget budget, int threads) {
        int n3 = folded.size(2), p = TransformChoice.size(how, folded);
        double bytes = complex || TransformChoice.isComplex(how) ? 16 : 8, area = (double) canonical.area();
        double q = TransformChoice.isDense(how) ? bytes * n3 * p : 0;
        double grams = TransformChoice.isFitted(how) ? GRAMS * bytes * n3 * Math.min(n3, area) : 0;
        double svd = FacewiseSvd.scratchBytes(canonical.rows(), canonical.columns(), bytes == 16);
        budget.require("the SVD of one " + canonical.rows() + "x" + canonical.columns() + " slice", svd + q, "");
        Need matrices = new Need(grams, grams + q);
        budget.require("a transform of " + n3 + " slices", matrices.on(1), ", or use the dct transform");

        // Between two axes, a block stands in scratch once more.
        double tubeBytes = bytes * Math.max(n3, p) * (TransformChoice.hasAxes(how) ? 2 : 1);
        Tiling tiling = fitting(canonical, tubeBytes, matrices, budget);
        Need tubes = tubes(tiling, tubeBytes, matrices);
        // Small slices come several to a task, and their vectors take up to twice their room.
        Need slices = new Need(svd + 3 * bytes * area * (tiling.slicesPerBlock(p, n3) - 1), q);
        // Gram matrices and the SVD's scratch live on the heap, which has a limit of its own.
        long heap = Runtime.getRuntime().maxMemory() / 5 * 4;
        int tubeThreads = tubes.threads(grams == 0 ? threads : matrices.threads(threads, heap), budget.bytes());
        int sliceThreads = slices.threads(threads, Math.min(heap, budget.bytes()));
        // The stages take turns, but the heap keeps the pages that one of them has used.
        double work = tubes.on(tubeThreads) + slices.on(sliceThreads);
        return new MemoryPlan(tiling, tubeThreads, sliceThreads, budget.bytes() - (long) work);
    }

    /** Restoring gives half of the budget to the blocks, and half to the factors. */
    static MemoryPlan forRestoration(Tiling canonical, int depth, Budget budget, int threads) {
        // Slices may be complex on their way, even if the result is not.
        double tubeBytes = 16.0 * depth;
        Need factors = new Need(0, (double) roomForFactors(budget));
        Tiling tiling = fitting(canonical, tubeBytes, factors, budget);
        return new MemoryPlan(tiling, tubes(tiling, tubeBytes, factors).threads(threads, budget.bytes()), 1, 0);
    }

    static long roomForFactors(Budget budget) {
        return budget.bytes() / 2;
    }

    private static Tiling fitting(Tiling canonical, double tubeBytes, Need others, Budget budget) {
        Tiling tiling = canonical;
        while (tiling.tubes() > 1 && tubes(tiling, tubeBytes, others).on(1) > budget.bytes()) {
            tiling = tiling.finer();
        }
        budget.require("the work on one tube", tubes(tiling, tubeBytes, others).on(1), "");
        return tiling;
    }

    private static Need tubes(Tiling tiling, double tubeBytes, Need others) {
        return new Need(others.each + BLOCKS_PER_TASK * tubeBytes * tiling.tubes(), others.once);
    }
}
