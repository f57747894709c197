package dev.starq.kernels.gemm;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Element;
import dev.starq.kernels.Workspace;
import dev.starq.kernels.simd.Simd;
import dev.starq.kernels.simd.Workload;
import dev.starq.kernels.warmup.Kernel;
import java.util.List;

/** The ways to do a product. They round differently, so only the operands decide, never which kernels are compiled. */
enum Route {
    /** Tiles in the precision of the operands. */
    TILES,
    /** Tiles in double precision, for operands of both precisions. */
    MIXED,
    /** Dot products of the rows of A with a few columns. */
    ROWS,
    ACROSS_SLICES;

    /** Shorter rows do not repay the sum across lanes. */
    private static final int MIN_ROW = 4;

    /** With rows of this length, dot products beat turning A for so many columns. */
    private static final int LONG_ROW = 32;

    private static final int FEW_COLUMNS = 3;

    /**
     * Whether to compute the transpose of C. Vectors run down the columns of C, so a row-major C or a row is turned. So is
     * the product of two row-major matrices, unless C has more entries to reorder than they have.
     */
    static boolean isTurned(Batch a, Batch b, Batch c) {
        if (c.cols() == 1) {
            return false;
        }
        boolean fewerCopies = isByRows(a)
                && isByRows(b)
                && c.cols() > FEW_COLUMNS
                && (double) c.rows() * c.cols() < (double) a.cols() * (c.rows() + c.cols());
        return c.rows() == 1 || isByRows(c) || fewerCopies;
    }

    private static boolean isByRows(Batch a) {
        return a.first().colStride() == 1 && a.first().rowStride() != 1;
    }

    static Route of(Batch a, Batch b, Batch c) {
        boolean single = c.element().isSingle(), real = c.element().parts() == 1;
        if (a.element() != b.element()) {
            return MIXED;
        }
        // The kernel for small packed slices takes columns of up to one vector.
        boolean small = real
                && c.rows() * c.cols() * a.cols() > 8
                && a.isPacked()
                && b.isPacked()
                && c.isPacked()
                && (single ? FloatBlocking.isSmall(a, c) : DoubleBlocking.isSmall(a, c));
        if (small) {
            return TILES;
        }
        boolean alongRows = (a.rows() == 1 || isByRows(a)) && !c.first().conjugated();
        if (alongRows && c.cols() <= FEW_COLUMNS && a.cols() >= LONG_ROW) {
            return ROWS;
        }
        if (AcrossSlices.suits(a, c)) {
            return ACROSS_SLICES;
        }
        return alongRows && c.cols() == 1 && a.cols() >= MIN_ROW ? ROWS : TILES;
    }

    /** Whether it wants contiguous columns. The others copy many slices at a time anyway. */
    boolean readsInPlace() {
        return this != ACROSS_SLICES;
    }

    List<Kernel> kernels(Element element) {
        return switch (this) {
            case TILES -> List.of(BestMultiplier.firstKernel(element));
            case MIXED -> Workload.PRODUCTS.kernels();
            case ROWS -> List.of(element.isSingle() ? FloatDots.KERNEL : DoubleDots.KERNEL);
            case ACROSS_SLICES -> List.of();
        };
    }

    Multiplier multiplier(Element element, long depth, Workspace workspace) {
        Multiplier chains = switch (this) {
            case TILES -> new BestMultiplier(element, workspace);
            case MIXED -> new ArrayGemm(element.parts(), new Simd(workspace));
            case ROWS -> element.isSingle() ? new FloatRowProducts(workspace) : new DoubleRowProducts(workspace);
            case ACROSS_SLICES -> new AcrossSlices();
        };
        return this != MIXED && depth > ChunkedSum.longestChain(element) ? new ChunkedSum(chains, workspace) : chains;
    }
}
