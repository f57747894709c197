package dev.starq.io.internal.compress;

import dev.starq.Block;
import dev.starq.Mode;
import dev.starq.Tensor;
import dev.starq.codec.Sample;
import dev.starq.codec.Tile;
import dev.starq.io.internal.block.Tiling;
import dev.starq.io.internal.cells.MaskPatch;
import dev.starq.io.internal.cells.Spread;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** Looks at the tiles before they are coded. */
final class TileSurvey {
    private static final int PATCHES = 8;

    /** The sample is a share of a large tensor, so that planning stays cheap beside coding. */
    private static final int SHARE = 128, FEWEST_CELLS = 1 << 19, MOST_CELLS = 1 << 21;

    /** Multiples of an irrational number, modulo 1, spread evenly however many there are. */
    private static final double GOLDEN = 0.6180339887498949;

    /** The patches with the lowest ranks are taken. A flat one, such as one of nodata, says little, and ranks beyond 1. */
    private record Patch(double rank, Tile tile) implements Serializable {}

    private TileSurvey() {}

    /** Returns the numbers of the tiles, in an order of which every start is spread over the tensor. */
    static IntStream scattered(Tiling tiling) {
        return IntStream.range(0, tiling.count())
                .boxed()
                .sorted(Comparator.comparingDouble(TileSurvey::rank))
                .mapToInt(Integer::intValue);
    }

    private static double rank(int index) {
        return index * GOLDEN % 1;
    }

    /** Refuses infinity, which a scan counts neither as valid nor as missing. */
    @SuppressWarnings("serial") // The task travels only within this job.
    static void requireFinite(TileJob job) {
        long counted = job.scan().spreads().stream()
                        .mapToLong(spread -> spread.all().count())
                        .sum()
                + job.scan().patches().stream().mapToLong(MaskPatch::count).sum();
        double marker = job.source().description().coding().marker();
        if (counted < job.source().description().shape().count()) {
            throw new IllegalArgumentException(job.raw()
                    .<String>reduce(
                            "seeking infinity",
                            block -> infinity(block, marker),
                            (first, second) -> first.isEmpty() ? second : first));
        }
    }

    private static String infinity(Block block, double marker) {
        double[] values = block.tensor().toDoubleArray();
        int rows = block.tensor().rows(), columns = block.tensor().columns();
        return IntStream.range(0, values.length)
                .filter(at -> Double.isInfinite(values[at]) && values[at] != marker)
                .mapToObj(at -> "the tensor holds " + values[at] + " at (" + (block.origin(Mode.ONE) + at % rows) + ", "
                        + (block.origin(Mode.TWO) + at / rows % columns) + ", " + at / rows / columns + ")")
                .findFirst()
                .orElse("");
    }

    /** Returns whether all valid cells hold whole numbers. */
    @SuppressWarnings("serial") // The task travels only within this job.
    static boolean isWhole(TileJob job) {
        double marker = job.source().description().coding().marker();
        return job.scan().spreads().stream().flatMapToDouble(Spread::ends).allMatch(end -> end == Math.rint(end))
                && job.raw()
                        .<Boolean>reduce(
                                "checking for fractions", block -> isWhole(block, marker), Boolean::logicalAnd);
    }

    private static boolean isWhole(Block block, double marker) {
        Tensor a = Tiling.inMemoryOrder(block, block.tensor());
        return IntStream.range(0, a.slices())
                .allMatch(k -> Arrays.stream(a.slice(k).toDoubleArray())
                        .noneMatch(value -> Math.abs(value - Math.rint(value)) > 0 && value != marker));
    }

    /** Patches from a few tiles, or from all if those have flat ones. */
    static Sample sample(TileJob job) {
        List<Patch> patches = patches(job, PATCHES);
        if (patches.getLast().rank >= 1 && job.tiling().count() > PATCHES) {
            patches = patches(job, job.tiling().count());
        }
        return new Sample(
                patches.stream().map(Patch::tile).toList(),
                (double) job.tiling().area(),
                job.allowance().loop());
    }

    @SuppressWarnings("serial") // The task travels only within this job.
    private static List<Patch> patches(TileJob job, int tiles) {
        Tiling tiling = job.tiling();
        TileReader reader = job.reader();
        int n3 = job.raw().size(Mode.THREE),
                tubes = Math.clamp((long) ((double) tiling.area() * n3 / SHARE), FEWEST_CELLS, MOST_CELLS) / n3;
        boolean all = tiling.area() <= 2L * tubes && tiling.count() == 1;
        int each = all ? 1 : Math.ceilDiv(PATCHES, tiling.count()),
                size = all ? tiling.tubes() : Math.max(1, tubes / PATCHES);
        List<Patch> best = new ArrayList<>();
        job.raw()
                .collect(
                        "sampling",
                        scattered(tiling).limit(tiles).toArray(),
                        block -> cut(block, tiling.indexOf(block) * each, each, size, reader),
                        some -> {
                            best.addAll(List.of(some));
                            best.sort(Comparator.comparingDouble(Patch::rank));
                            best.subList(Math.min(PATCHES, best.size()), best.size())
                                    .clear();
                        });
        return best;
    }

    private static Patch[] cut(Block block, int first, int count, int tubes, TileReader reader) {
        Tile source = reader.source(block), filled = reader.filled(block, source);
        Patch[] patches = new Patch[count];
        for (int index = first; index < first + count; index++) {
            Tile patch = filled.patch(tubes, (index % PATCHES + 0.5) / PATCHES, (index + 0.5) * GOLDEN % 1);
            boolean flat = patch.area() > 1
                    && Arrays.stream(patch.planes())
                            .allMatch(plane -> Arrays.stream(plane).allMatch(value -> value == plane[0]));
            patches[index - first] = new Patch(rank(index) + (flat ? 1 : 0), patch);
        }
        reader.pool().give(source);
        reader.pool().give(filled);
        return patches;
    }
}
