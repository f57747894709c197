package dev.starq.io.internal.restore;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE;

import dev.starq.Block;
import dev.starq.ElementType;
import dev.starq.Execution;
import dev.starq.Mode;
import dev.starq.StarAlgebra;
import dev.starq.Tensor;
import dev.starq.TensorSvd;
import dev.starq.Transform;
import dev.starq.io.internal.archive.ArchiveSizes;
import dev.starq.io.internal.archive.StoredFactors;
import dev.starq.io.internal.archive.StoredMatrix;
import dev.starq.io.internal.block.SerialMemory;
import dev.starq.io.internal.block.Tiling;
import dev.starq.io.internal.cells.Normalisation;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SegmentAllocator;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The factors of an archive, decoded and in the order of their slices, from which any block of tubes is rebuilt. */
public final class Approximation implements Values {

    private static final long serialVersionUID = 1;

    private final ArchiveSizes sizes;
    private final boolean complex, whole;
    private final int[] ranks;
    private final double[] values;
    private final SerialMemory left;
    private final SerialMemory right;

    /** The inverse is null if the name of the transform says all, or there is no triplet. */
    private final @Nullable InverseTransform back;

    private final @Nullable Normalisation normalisation;
    private transient @Nullable TensorSvd svd;
    private transient @Nullable Strips strips;

    /** @param whole whether all tubes will be asked for, so that whole lines may be computed ahead */
    public Approximation(StoredFactors factors, @Nullable Normalisation normalisation, boolean whole, Arena arena) {
        this.whole = whole;
        this.normalisation = normalisation;
        sizes = factors.sizes();
        int[] slices = factors.slices(), next = new int[sizes.p() + 1];

        complex = sizes.complex() || factors.u().parts() == 2;
        back = slices.length == 0 || sizes.isNamed() ? null : new InverseTransform(factors, complex, arena);
        ranks = back != null ? back.ranks(slices) : sizes.isNamed() ? factors.multirank() : new int[1];
        for (int slice : slices) {
            next[slice + 1]++;
        }
        for (int k = 0; k < sizes.p(); k++) {
            next[k + 1] += next[k];
        }
        values = new double[slices.length];
        left = new SerialMemory(arena.allocate((long) sizes.n1() * slices.length * type().bytes(), 64));
        right = new SerialMemory(arena.allocate((long) sizes.n2() * slices.length * type().bytes(), 64));
        for (int t = 0; t < slices.length; t++) {
            int place = next[slices[t]]++;
            values[place] = factors.value(t);
            put(factors.u(), t, left, place);
            put(factors.v(), t, right, place);
        }
    }

    private void put(StoredMatrix from, int index, SerialMemory to, int place) {
        if (from.type() != type()) {
            throw new IllegalArgumentException("the archive is damaged: its factors are not all real or all complex");
        }
        double[] column = from.column(index);
        MemorySegment.copy(column, 0, to.memory(), JAVA_DOUBLE, 8L * place * column.length, column.length);
    }

    @Override
    public void fill(Block block, int first, Tensor out) {
        int row = block.origin(Mode.ONE), column = block.origin(Mode.TWO);
        // A complex transform gives a real source an imaginary part, which is dropped.
        Tensor full = svd().type() == out.type() ? out : Tiling.like(block, svd().type(), out.slices());
        if (back == null) {
            svd().reconstructInto(row, column, first, full);
        } else {

            Tensor hat = Tiling.like(block, type(), ranks.length);
            if (whole && strips(out).serve(out)) {
                strips(out).fill(block, hat);
            } else {
                svd().reconstructInto(row, column, 0, hat);
            }
            back.apply(block, hat, first, full);
        }
        if (full.type() != out.type()) {
            out.copyFrom(full.realPart());
        }
        if (normalisation != null) {
            normalisation.undo(Tiling.inMemoryOrder(block, out), first);
        }
    }

    @Override
    public int depth(int slices) {
        return Math.max(sizes.axes().size() > 1 ? 2 * sizes.n3() : slices, sizes.p());
    }

    @Override
    public double multiplyAddsPerTube(int slices) {
        // A named transform takes a fast route where its matrix would be large.
        return (complex ? 4 : 1)
                * (values.length + (double) slices * Math.min(ranks.length, back == null ? 64 : sizes.p()));
    }

    private synchronized TensorSvd svd() {
        if (svd == null) {
            Transform transform = sizes.isNamed()
                    ? sizes.axes().getFirst().namedTransform()
                    : Transform.identity(back == null ? sizes.n3() : ranks.length, ranks.length);
            svd = assemble(transform, ranks, 0, values.length);
        }
        return svd;
    }

    private synchronized Strips strips(Tensor block) {
        if (strips == null) {
            List<TensorSvd> slices = new ArrayList<>();
            for (int k = 0, first = 0; k < ranks.length; first += ranks[k++]) {
                slices.add(assemble(Transform.identity(1, 1), new int[] {ranks[k]}, first, first + ranks[k]));
            }
            strips = new Strips(slices, sizes, block);
        }
        return strips;
    }

    /** Returns an SVD of a range of the triplets. */
    private TensorSvd assemble(Transform transform, int[] multirank, int from, int to) {
        // The DFT makes complex slices of a real tensor itself.
        ElementType source = transform.isComplex() && !sizes.complex() ? ElementType.FLOAT64 : type();
        // The SVD only views these factors and writes into blocks, so it gets no memory of its own.
        return StarAlgebra.of(transform, SegmentAllocator.slicingAllocator(MemorySegment.NULL), Execution.onThreads(1))
                .assemble(
                        source,
                        multirank,
                        Tensor.wrap(left.memory(), type(), sizes.n1(), values.length, 1)
                                .range(Mode.TWO, from, to),
                        Arrays.copyOfRange(values, from, to),
                        Tensor.wrap(right.memory(), type(), sizes.n2(), values.length, 1)
                                .range(Mode.TWO, from, to));
    }

    private ElementType type() {
        return complex ? ElementType.COMPLEX128 : ElementType.FLOAT64;
    }
}
