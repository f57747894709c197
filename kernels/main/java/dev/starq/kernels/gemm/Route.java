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
    THIN,
    ACROSS_SLICES;

    /** From this height on, the tiles stream a real matrix past a column where it lies, which beats a copy. */
    private static final int TALL = 512;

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
        if (AcrossSlices.suits(a, c)) {
            return ACROSS_SLICES;
        }
        boolean streams = real && c.rows() >= TALL && a.cols() > 2 && !ThinGemm.takesRows(a, c);
        return ThinGemm.suits(a, c) && !streams ? THIN : TILES;
    }

    /** Whether it wants contiguous columns. The others copy many slices at a time anyway. */
    boolean readsInPlace() {
        return this != ACROSS_SLICES;
    }

    List<Kernel> kernels(Element element) {
        return switch (this) {
            case TILES -> List.of(BestMultiplier.firstKernel(element));
            case MIXED -> Workload.PRODUCTS.kernels();
            case THIN -> Workload.THIN_PRODUCTS.kernels();
            case ACROSS_SLICES -> List.of();
        };
    }

    Multiplier multiplier(Element element, long depth, Workspace workspace) {
        Multiplier chains = switch (this) {
            case TILES -> new BestMultiplier(element, workspace);
            case MIXED -> new ArrayGemm(element.parts(), new Simd(workspace));
            case THIN -> new ThinGemm(new Simd(workspace));
            case ACROSS_SLICES -> new AcrossSlices();
        };
        return this != MIXED && depth > ChunkedSum.longestChain(element) ? new ChunkedSum(chains, workspace) : chains;
    }
}
