package dev.starq.io.internal.local;

import dev.starq.formats.array.Shape;
import dev.starq.formats.file.BadFileException;
import dev.starq.formats.file.Claims;
import dev.starq.io.Compression;
import dev.starq.io.internal.archive.StoredTiles;
import dev.starq.io.internal.block.Tiling;
import dev.starq.io.internal.compress.TubeCandidates;
import dev.starq.io.internal.compress.WaveletCompressor;
import java.io.UncheckedIOException;

/** How a job of the wavelet codec divides its memory. Its tasks work on the heap, which has a limit of its own. */
final class TilePlan {
    /** An encoder holds a tile as its block, its values, its coefficients, and their products with the directions or their bytes. */
    private static final int COPIES = 4;

    /** The wavelet's lines and the contexts take about as much as so many planes. */
    private static final int WORK_PLANES = 8;

    /** What the JVM adds to each array. */
    private static final int HEADER = 24;

    private static final int MOST_JOINED = 4, BLOCKS_PER_THREAD = 2;

    private TilePlan() {}

    private static double bytes(Tiling tiling, double planes) {
        return (planes + WORK_PLANES) * ((double) Double.BYTES * tiling.tubes() + HEADER);
    }

    private static long limit(Budget budget) {
        return Math.min(budget.bytes(), Runtime.getRuntime().maxMemory() / 5 * 3);
    }

    private static double grams(Shape folded) {
        return (double) MemoryPlan.GRAMS
                * Double.BYTES
                * folded.size(2)
                * Math.min(folded.size(2), (double) folded.size(0) * folded.size(1));
    }

    /** Returns whether there is room to try U3 where nobody has asked for it. */
    static boolean mayFit(Shape folded, Compression how, Budget budget) {
        return TubeCandidates.wouldFit(how, folded) && 3 * grams(folded) <= (double) limit(budget);
    }

    /** Tiles shrink only if one thread's do not fit, because that changes the file. */
    static MemoryPlan forCompression(Shape folded, boolean byRows, Compression how, Budget budget, int threads) {
        int n3 = folded.size(2);
        boolean fits = TubeCandidates.mustFit(how) || mayFit(folded, how, budget);
        double grams = fits ? grams(folded) : 0;
        // The columns, their scaled copies, and the two matrices of their reflections.
        double directions = fits || !how.transformName().equals(TubeCandidates.AUTO)
                ? 4.0 * Double.BYTES * n3 * TubeCandidates.directions(how, folded)
                : 0;
        budget.require("a transform of " + n3 + " slices", Math.max(2 * grams, directions), "");
        Tiling tiling = WaveletCompressor.tiling(folded, byRows, StoredTiles.maxTubes(n3));
        while (tiling.tubes() > 1 && bytes(tiling, (double) COPIES * n3) + directions > (double) limit(budget)) {
            tiling = WaveletCompressor.tiling(folded, byRows, tiling.tubes() / 2);
        }
        // The stages take turns.
        MemoryPlan.Need need =
                new MemoryPlan.Need(Math.max(bytes(tiling, (double) COPIES * n3), grams), Math.max(grams, directions));
        budget.require("the work on one tube", bytes(tiling, (double) COPIES * n3), "");
        int used = need.threads(threads, limit(budget));
        return new MemoryPlan(tiling, used, 1, budget.bytes() - (long) need.on(used));
    }

    /** A block joins a few tiles where there is room, since each short run in the output costs a system call. */
    static MemoryPlan forRestoration(
            StoredTiles stored, Tiling wanted, int n3, int slices, Budget budget, int threads) {
        double heap =
                bytes(stored.tiling(), (double) n3 + stored.scheme().tubes().directions());
        double block = (double) Double.BYTES * slices * stored.tiling().tubes();
        MemoryPlan.Need need = new MemoryPlan.Need(heap + block, 0);
        budget.require("one tile of the archive", need.on(1), "");
        try {
            Claims.requireHeap("one tile of the archive", heap);
        } catch (BadFileException e) {
            throw new UncheckedIOException(e);
        }
        int used = need.threads(threads, limit(budget));
        long room = (long) (((double) MemoryPlan.roomForFactors(budget) / used - heap) / block);
        int joined = Math.clamp(Math.min(room, wanted.count() / (BLOCKS_PER_THREAD * used)), 1, MOST_JOINED);
        return new MemoryPlan(wanted.joined(wanted.byRows(), joined), used, 1, 0);
    }
}
