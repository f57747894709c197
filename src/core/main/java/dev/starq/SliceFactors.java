package dev.starq;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Workers;
import dev.starq.kernels.dense.Entrywise;
import dev.starq.kernels.svd.FacewiseSvd;
import dev.starq.kernels.svd.Factors;
import dev.starq.kernels.svd.KeptReductions;
import java.io.Serializable;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** The singular triplets of a stack of slices, each slice at its own rank, side by side in two matrices. */
@SuppressWarnings("serial") // Travels as its Form.
final class SliceFactors implements Serializable {

    @SuppressWarnings("ArrayRecordComponent") // A message, never compared.
    private record Form(PackedMatrix u, double[] values, PackedMatrix v, int[] starts, boolean full)
            implements Serializable {
        private Object readResolve() {
            return new SliceFactors(u.unpack(), values, v.unpack(), starts, full);
        }
    }

    /** Makes the tensors that hold the vectors. */
    interface Memory {
        Tensor tensor(ElementType type, int n1, int n2, int n3);
    }

    /** Gives each singular value a new one. */
    interface ValueMap {
        double apply(int slice, double value);
    }

    private final Tensor u;
    private final Tensor v;
    private final double[] values;
    /** Slice i has the triplets from {@code starts[i]} up to {@code starts[i + 1]}. */
    private final int[] starts;
    /** Whether each slice has square factors instead, whose leading columns are the triplets'. */
    private final boolean full;

    private SliceFactors(Tensor u, double[] values, Tensor v, int[] starts, boolean full) {
        this.u = u;
        this.values = values;
        this.v = v;
        this.starts = starts;
        this.full = full;
    }

    static SliceFactors of(int[] ranks, Tensor u, double[] values, Tensor v) {
        return new SliceFactors(u, values, v, starts(ranks), false);
    }

    /** Checks factors that come from outside. */
    static SliceFactors of(Domain domain, int[] multirank, Tensor left, double[] values, Tensor right) {
        Require.that(
                multirank.length == domain.transform().p(),
                "%d ranks do not fit %s",
                multirank.length,
                domain.transform());
        int[] ranks = new int[domain.count()];
        for (int k = 0; k < multirank.length; k++) {
            Require.range("the rank of a slice", multirank[k], 0, Math.min(left.rows(), right.rows()));
            Require.that(
                    !domain.isMirror(k) || multirank[k] == multirank[k - 1],
                    "the ranks of conjugate slices %d and %d differ",
                    k - 1,
                    k);
            ranks[domain.computed(k)] = multirank[k];
        }
        long total = Arrays.stream(ranks).asLongStream().sum();
        Require.that(values.length == total, "the ranks call for %d values, but there are %d", total, values.length);
        for (Tensor vectors : new Tensor[] {left, right}) {
            Require.that(
                    vectors.type() == domain.sliceType()
                            && vectors.rows() > 0
                            && vectors.columns() == total
                            && vectors.slices() == 1,
                    "the vectors must be n x %d x 1 %s, but are %s",
                    total,
                    domain.sliceType(),
                    vectors);
        }
        return of(ranks, left, values.clone(), right);
    }

    /** Returns room for the triplets of slices of a type and shape. {@link #decompose} fills it. */
    static SliceFactors allocate(ElementType type, int rows, int columns, int[] ranks, boolean full, Memory memory) {
        int[] starts = starts(ranks);
        int total = starts[ranks.length];
        Tensor u = memory.tensor(type, rows, full ? Math.multiplyExact(rows, ranks.length) : total, 1);
        Tensor v = memory.tensor(type, columns, full ? Math.multiplyExact(columns, ranks.length) : total, 1);
        return new SliceFactors(u, new double[total], v, starts, full);
    }

    static SliceFactors thin(Tensor hat, Scratch scratch) {
        SliceFactors factors = allocate(
                hat.type(),
                hat.rows(),
                hat.columns(),
                uniform(hat.slices(), Math.min(hat.rows(), hat.columns())),
                false,
                scratch::tensor);
        factors.decompose(hat, scratch.execution().workers("slice SVDs"));
        return factors;
    }

    /** Returns the singular values alone. Small slices get them soonest with their vectors, in lanes. */
    static double[][] values(Tensor hat, Scratch scratch) {
        return FacewiseSvd.isSmall(hat.batch())
                ? thin(hat, scratch).values()
                : FacewiseSvd.values(hat.batch(), scratch.execution().workers("singular values"));
    }

    static int[] uniform(int count, int rank) {
        int[] ranks = new int[count];
        Arrays.fill(ranks, rank);
        return ranks;
    }

    /** Computes the triplets. Returns the norm of what each slice loses. */
    double[] decompose(Tensor hat, Workers workers) {
        return decompose(hat, null, workers);
    }

    /** Computes the triplets with the reductions that estimating the values has left, if it has run. */
    double[] decompose(Tensor hat, @Nullable KeptReductions kept, Workers workers) {
        MemorySegment array = MemorySegment.ofArray(values);
        if (kept == null && rank(0) > 0 && runEnd(0) == count()) {
            Batch columns =
                    Tensor.wrap(array, ElementType.FLOAT64, rank(0), 1, count()).batch();
            double[] tails = new double[count()];
            FacewiseSvd.decompose(
                    hat.batch(),
                    new Factors(
                            vectors(u, 0, count()).batch(),
                            columns,
                            vectors(v, 0, count()).batch()),
                    tails,
                    workers);
            return tails;
        }
        Tensor column = Tensor.wrap(array, ElementType.FLOAT64, values.length, 1, 1);
        return FacewiseSvd.decompose(
                hat.batch(), starts, new Factors(u.batch(), column.batch(), v.batch()), kept, workers);
    }

    /** Takes the triplets of the slices from {@code first} on. */
    void put(int first, SliceFactors some) {
        System.arraycopy(some.values, 0, values, starts[first], some.values.length);
        int left = full ? first * rows() : starts[first], right = full ? first * columns() : starts[first];
        u.range(Mode.TWO, left, left + some.u.columns()).copyFrom(some.u);
        v.range(Mode.TWO, right, right + some.v.columns()).copyFrom(some.v);
    }

    int count() {
        return starts.length - 1;
    }

    int rows() {
        return u.rows();
    }

    int columns() {
        return v.rows();
    }

    boolean isFull() {
        return full;
    }

    /** Returns the matrices that hold the vectors. */
    Tensor[] memory() {
        return new Tensor[] {u, v};
    }

    int[] ranks() {
        int[] ranks = new int[count()];
        Arrays.setAll(ranks, this::rank);
        return ranks;
    }

    int rank(int slice) {
        return starts[slice + 1] - starts[slice];
    }

    int largestRank() {
        int largest = 0;
        for (int slice = 0; slice < count(); slice++) {
            largest = Math.max(largest, rank(slice));
        }
        return largest;
    }

    Tensor left(int slice) {
        return vectors(u, slice, slice + 1);
    }

    Tensor right(int slice) {
        return vectors(v, slice, slice + 1);
    }

    /** Returns the left vectors of all slices, which have one rank. */
    Tensor allLeft() {
        return vectors(u, 0, count());
    }

    Tensor allRight() {
        return vectors(v, 0, count());
    }

    /** Returns the array that holds the values of all slices, and not a copy. */
    double[] allValues() {
        return values;
    }

    double[] values(int slice) {
        return Arrays.copyOfRange(values, starts[slice], starts[slice + 1]);
    }

    double[][] values() {
        double[][] all = new double[count()][];
        Arrays.setAll(all, this::values);
        return all;
    }

    /** Returns the factors of the conjugate transposes. */
    SliceFactors adjoint() {
        return new SliceFactors(v, values, u, starts, full);
    }

    /** Returns these factors with the right vectors on both sides. */
    SliceFactors hermitian() {
        return new SliceFactors(v, values, v, starts, full);
    }

    SliceFactors map(ValueMap function) {
        double[] mapped = new double[values.length];
        for (int slice = 0; slice < count(); slice++) {
            for (int i = starts[slice]; i < starts[slice + 1]; i++) {
                mapped[i] = function.apply(slice, values[i]);
            }
        }
        return new SliceFactors(u, mapped, v, starts, full);
    }

    /** Overwrites each slice of {@code out} with U (S (V' B)), for slices of one rank. */
    Tensor applyInto(Tensor b, Tensor out, Scratch scratch) {
        Workers workers = scratch.execution().quiet();
        Tensor turned = scratch.tensor(b.type(), b.columns(), rank(0), count());
        Compute.multiply(b.batch().adjoint(), vectors(v, 0, count()).batch(), turned, workers);
        Entrywise.scaleColumns(turned.batch(), values, 0, turned.batch());
        return Compute.multiply(vectors(u, 0, count()).batch(), turned.batch().adjoint(), out, workers);
    }

    /** Overwrites each slice of {@code out} with U S V'. */
    Tensor multiplyInto(Tensor out, Scratch scratch) {
        return multiplyInto(out, 0, 0, scratch);
    }

    /** Multiplies out the part of the slices that starts at a row and a column, and has the shape of {@code out}. */
    Tensor multiplyInto(Tensor out, int row, int column, Scratch scratch) {
        // S goes to the shorter side, which for a thin strip is next to nothing.
        boolean intoLeft = out.rows() <= out.columns();
        Tensor scaled = scratch.tensor(u.type(), Math.min(out.rows(), out.columns()), values.length, 1);
        if (!full) {
            Tensor side = intoLeft
                    ? u.range(Mode.ONE, row, row + out.rows())
                    : v.range(Mode.ONE, column, column + out.columns());
            Entrywise.scaleColumns(side.batch(), values, 0, scaled.batch());
        }
        for (int first = 0, end; first < count(); first = end) {
            end = runEnd(first);
            Tensor left = vectors(u, first, end)
                    .range(Mode.ONE, row, row + out.rows())
                    .range(Mode.TWO, 0, rank(first));
            Tensor right = vectors(v, first, end)
                    .range(Mode.ONE, column, column + out.columns())
                    .range(Mode.TWO, 0, rank(first));
            Tensor weighted = run(scaled, starts[first], rank(first), end - first);
            if (full) {
                Entrywise.scaleColumns((intoLeft ? left : right).batch(), values, starts[first], weighted.batch());
            }
            Compute.multiply(
                    (intoLeft ? weighted : left).batch(),
                    (intoLeft ? right : weighted).batch().adjoint(),
                    out.range(Mode.THREE, first, end),
                    scratch.execution().quiet());
        }
        return out;
    }

    /** Overwrites the leading rows of each slice of the coefficients with U' B, and each slice of the fit with U U' B. */
    void project(Tensor b, Tensor coefficients, Tensor fit, Workers workers) {
        for (int first = 0, end; first < count(); first = end) {
            end = runEnd(first);
            Batch left = vectors(u, first, end).range(Mode.TWO, 0, rank(first)).batch();
            Tensor own = coefficients.range(Mode.ONE, 0, rank(first)).range(Mode.THREE, first, end);
            Compute.multiply(left.adjoint(), b.range(Mode.THREE, first, end).batch(), own, workers);
            Compute.multiply(left, own.batch(), fit.range(Mode.THREE, first, end), workers);
        }
    }

    /** Returns one part of the entry of U S V' at a row and a column of a slice. */
    double entry(int row, int column, int slice, int part) {
        int left = full ? slice * rows() : starts[slice], right = full ? slice * columns() : starts[slice];
        long uStep = u.stride(Mode.TWO), vStep = v.stride(Mode.TWO);
        long x = u.offset() + row * u.stride(Mode.ONE) + left * uStep,
                y = v.offset() + column * v.stride(Mode.ONE) + right * vStep;
        boolean complex = u.type().isComplex();
        double sum = 0;
        for (int t = starts[slice]; t < starts[slice + 1]; t++, x += uStep, y += vStep) {
            double product = u.part(x, part) * v.part(y, 0);
            if (complex) {
                product += (1 - 2 * part) * u.part(x, 1 - part) * v.part(y, 1);
            }
            sum += values[t] * product;
        }
        return sum;
    }

    /** Overwrites a matrix with a part of the sum of all slices, each times its weight. */
    void sumInto(Tensor out, int row, int column, IntToDoubleFunction weight, Scratch scratch) {
        double[] weighted = map((slice, value) -> weight.applyAsDouble(slice) * value).values;
        new SliceFactors(u, weighted, v, new int[] {0, values.length}, false).multiplyInto(out, row, column, scratch);
    }

    /** Returns the number of triplets. */
    int total() {
        return values.length;
    }

    /** Returns the end of the run of slices that have the same rank as its first one. */
    private int runEnd(int first) {
        int end = first + 1;
        while (end < count() && rank(end) == rank(first)) {
            end++;
        }
        return end;
    }

    /** Returns the vectors of some slices of one rank. */
    private Tensor vectors(Tensor all, int first, int end) {
        return full
                ? run(all, first * all.rows(), all.rows(), end - first)
                : run(all, starts[first], rank(first), end - first);
    }

    private static Tensor run(Tensor all, int firstColumn, int width, int count) {
        Layout l = all.layout();
        return all.view(
                new Layout(l.n1(), width, count, l.s1(), l.s2(), width * l.s2(), l.offset() + firstColumn * l.s2()));
    }

    private Object writeReplace() {
        return new Form(PackedMatrix.of(u), values, PackedMatrix.of(v), starts, full);
    }

    private static int[] starts(int[] ranks) {
        int[] starts = new int[ranks.length + 1];
        for (int i = 0; i < ranks.length; i++) {
            starts[i + 1] = Math.addExact(starts[i], ranks[i]);
        }
        return starts;
    }
}
