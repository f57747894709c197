package dev.starq.io.internal.compress;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import dev.starq.codec.Loop;
import dev.starq.codec.Scheme;
import dev.starq.io.internal.archive.StoredTiles;
import dev.starq.io.internal.block.SerialMemory;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * All tiles coded under one scheme, with the errors of their decoded bytes.
 *
 * @param bound null if only the norm of the error matters
 */
record TilePass(
        TileJob job,
        Scheme scheme,
        @Nullable CellBound bound,
        List<SerialMemory> tiles,
        List<ErrorMeter.Distance> distances) {

    /** The bytes live in the arena. */
    static TilePass of(TileJob job, Scheme scheme, @Nullable CellBound bound, Arena arena) {
        int count = job.tiling().count();
        return new TilePass(
                        job,
                        scheme,
                        bound,
                        Collections.nCopies(count, new SerialMemory(MemorySegment.NULL)),
                        Collections.nCopies(count, new ErrorMeter.Distance(new double[0], 0)))
                .recoded(IntStream.range(0, count).toArray(), 1, arena);
    }

    /** Returns this pass with some tiles coded at a multiple of the scheme's step. */
    TilePass recoded(int[] chosen, float coarsening, Arena arena) {
        TilePass next = new TilePass(job, scheme, bound, new ArrayList<>(tiles), new ArrayList<>(distances));
        job.raw()
                .collect(
                        "coding",
                        chosen,
                        new TileTask(
                                scheme,
                                coarsening,
                                job.tiling(),
                                chosen.length == 1 ? job.allowance().loop() : Loop.SERIAL,
                                job.reader(),
                                job.source().normalisation(),
                                bound),
                        coded -> {
                            next.tiles.set(
                                    coded.index(), new SerialMemory(arena.allocateFrom(JAVA_BYTE, coded.bytes())));
                            next.distances.set(coded.index(), coded.distance());
                        });
        return next;
    }

    StoredTiles stored() {
        return new StoredTiles(
                scheme,
                TubeCandidates.nameOf(scheme.tubes(), job.how()),
                job.reader().units(),
                bound == null || bound.holdsInSingle(),
                job.tiling(),
                tiles);
    }

    long bytes() {
        return tiles.stream().mapToLong(tile -> tile.memory().byteSize()).sum()
                + scheme.tubes().stored().length;
    }

    ErrorStatistics variation() {
        ErrorMeter.Distance none =
                new ErrorMeter.Distance(new double[job.scan().spreads().size()], 0);
        return new ErrorStatistics(
                distances.stream().reduce(none, ErrorMeter.Distance::join),
                job.scan().spreads(),
                job.source().description().type());
    }

    /** Returns the error of some tiles, as a share of the whole source. */
    double relativeError(IntStream chosen) {
        double norm = chosen.mapToDouble(index -> distances.get(index).norm()).reduce(0, Math::hypot);
        return norm == 0
                ? 0
                : norm
                        / job.scan().spreads().stream()
                                .mapToDouble(spread -> spread.all().norm())
                                .reduce(0, Math::hypot);
    }

    double relativeError() {
        return relativeError(IntStream.range(0, tiles.size()));
    }
}
