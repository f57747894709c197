package dev.starq.bench;

import static dev.starq.bench.Blas.INFO;
import static dev.starq.bench.Blas.doubles;
import static java.lang.foreign.ValueLayout.JAVA_INT;

import dev.starq.bench.Blas.Routine;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** LAPACK's ways to the largest eigenpairs of a symmetric matrix. Which is fastest depends on the size and the count. */
enum Eigensolver {
    DSYEVR,
    DSYEVD,
    /** dsytrd, dstemr, dormtr. */
    DSTEMR,
    /** dsytrd, dsterf, dstein, dormtr. */
    DSTEIN;

    /**
     * A solver with its memory.
     *
     * @param solve takes the lower triangle of the matrix, and destroys it
     * @param values ascending
     * @param vectors n x count
     */
    record Prepared(Runnable solve, MemorySegment values, MemorySegment vectors) {}

    /** Returns the names of the recipes that start with dsyrk, in the order of the solvers. */
    static String recipes() {
        return Arrays.stream(values())
                .map(solver -> "dsyrk and " + solver.name().toLowerCase(Locale.ROOT))
                .collect(Collectors.joining(", "));
    }

    Prepared prepare(MemorySegment g, int n, int count) {
        int room = 2 * n * n + 200 * n + 5000, ints = 12 * n, skipped = n - count;
        MemorySegment w = doubles(n), z = doubles((long) n * n), work = doubles(room), iwork = doubles(ints);
        MemorySegment d = doubles(n), e = doubles(n), tau = doubles(n), spare = doubles(n);
        MemorySegment largest = w.asSlice((long) Double.BYTES * skipped);
        Routine reduce = new Routine("dsytrd", 'L', n, g, n, d, e, tau, work, room, INFO);
        Routine back = new Routine("dormtr", 'L', 'L', 'N', n, count, g, n, tau, z, n, work, room, INFO);
        return switch (this) {
            case DSYEVR -> {
                Routine all = new Routine(
                        "dsyevr",
                        'V',
                        'I',
                        'L',
                        n,
                        g,
                        n,
                        0.0,
                        0.0,
                        skipped + 1,
                        n,
                        0.0,
                        0,
                        w,
                        z,
                        n,
                        spare,
                        work,
                        room,
                        iwork,
                        ints,
                        INFO);
                yield new Prepared(all::call, w, z);
            }
            case DSYEVD -> {
                Routine all = new Routine("dsyevd", 'V', 'L', n, g, n, w, work, room, iwork, ints, INFO);
                yield new Prepared(all::call, largest, g.asSlice((long) Double.BYTES * n * skipped));
            }
            case DSTEMR -> {
                Routine pairs = new Routine(
                        "dstemr",
                        'V',
                        'I',
                        n,
                        d,
                        e,
                        0.0,
                        0.0,
                        skipped + 1,
                        n,
                        0,
                        w,
                        z,
                        n,
                        n,
                        spare,
                        0,
                        work,
                        room,
                        iwork,
                        ints,
                        INFO);
                List<Routine> steps = List.of(reduce, pairs, back);
                yield new Prepared(() -> steps.forEach(Routine::call), w, z);
            }
            case DSTEIN -> {
                MemorySegment blocks = doubles(n);
                for (int i = 0; i < n; i++) {
                    blocks.setAtIndex(JAVA_INT, i, 1);
                }
                Routine values = new Routine("dsterf", n, w, spare, INFO);
                Routine vectors =
                        new Routine("dstein", n, d, e, count, largest, blocks, n, z, n, work, iwork, doubles(n), INFO);
                Runnable solve = () -> {
                    reduce.call();
                    w.copyFrom(d);
                    spare.copyFrom(e);
                    values.call();
                    vectors.call();
                    back.call();
                };
                yield new Prepared(solve, largest, z);
            }
        };
    }
}
