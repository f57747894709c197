package dev.starq.io.internal.restore;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE;

import dev.starq.Block;
import dev.starq.ElementType;
import dev.starq.Execution;
import dev.starq.Mode;
import dev.starq.StarAlgebra;
import dev.starq.Tensor;
import dev.starq.TensorOps;
import dev.starq.TensorSvd;
import dev.starq.Transform;
import dev.starq.io.internal.archive.ArchiveSizes;
import dev.starq.io.internal.archive.StoredFactors;
import dev.starq.io.internal.archive.StoredMatrix;
import dev.starq.io.internal.block.SerialMemory;
import dev.starq.io.internal.block.Tiling;
import dev.starq.io.internal.cells.Normalisation;
import java.io.Serializable;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The factors of an archive, decoded and in the order of their slices, from which any block of tubes is rebuilt. */
public final class Approximation implements Serializable {

    private static final long serialVersionUID = 1;

    private final ArchiveSizes sizes;
    private final boolean complex;
    private final int[] ranks;
    private final double[] values;
    private final SerialMemory left;
    private final SerialMemory right;

    /** The transpose of Q's used columns; null if the name of the transform says all. */
    private final @Nullable SerialMemory back;

    private final @Nullable Normalisation normalisation;
    private transient @Nullable TensorSvd svd;
    private transient @Nullable Strips strips;

    public Approximation(StoredFactors factors, @Nullable Normalisation normalisation, Arena arena) {
        this.normalisation = normalisation;
        sizes = factors.sizes();
        int[] slices = factors.slices(), next = new int[sizes.p() + 1];
        StoredMatrix q = slices.length == 0 ? null : factors.q();
        complex = sizes.complex() || factors.u().parts() == 2;
        ranks = q == null
                ? factors.multirank()
                : Arrays.stream(factors.multirank()).filter(rank -> rank > 0).toArray();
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
        back = q == null ? null : transposed(q, arena);
    }

    private void put(StoredMatrix from, int index, SerialMemory to, int place) {
        if (from.type() != type()) {
            throw new IllegalArgumentException("the archive is damaged: its factors are not all real or all complex");
        }
        double[] column = from.column(index);
        MemorySegment.copy(column, 0, to.memory(), JAVA_DOUBLE, 8L * place * column.length, column.length);
    }

    private SerialMemory transposed(StoredMatrix q, Arena arena) {
        Tensor transpose = Tensor.allocate(arena, type(), ranks.length, sizes.n3(), 1);
        for (int j = 0; j < ranks.length; j++) {
            Tensor row = Tensor.wrap(MemorySegment.ofArray(q.column(j)), q.type(), 1, sizes.n3(), 1);
            transpose.range(Mode.ONE, j, j + 1).copyFrom(row);
        }
        return new SerialMemory(transpose.segment());
    }

    /** Overwrites {@code out}, which lies where a block does, with the slices from {@code first} on. */
    public void fill(Block block, int first, Tensor out) {
        int row = block.origin(Mode.ONE), column = block.origin(Mode.TWO);
        // A complex transform gives a real source an imaginary part, which is dropped.
        Tensor full = svd().type() == out.type() ? out : Tiling.like(block, svd().type(), out.slices());
        if (back == null) {
            svd().reconstructInto(row, column, first, full);
        } else {
            // A rounded Q is not quite orthonormal, so it is applied as a plain matrix.
            Tensor hat = Tiling.like(block, type(), ranks.length);
            Strips shared = strips(out);
            if (shared.serve(out)) {
                shared.fill(block, hat);
            } else {
                svd().reconstructInto(row, column, 0, hat);
            }
            Tensor rows = Tensor.wrap(back.memory(), type(), ranks.length, sizes.n3(), 1)
                    .range(Mode.TWO, first, first + out.slices())
                    .transposeSlices();
            TensorOps.of(block.scratch(), Execution.onThreads(1)).modeProductInto(hat, Mode.THREE, rows, full);
        }
        if (full.type() != out.type()) {
            out.copyFrom(full.realPart());
        }
        if (normalisation != null) {
            normalisation.undo(Tiling.inMemoryOrder(block, out), first);
        }
    }

    double multiplyAddsPerTube(int slices) {
        // A named transform takes a fast route where its matrix would be large.
        return (complex ? 4 : 1)
                * (values.length + (double) slices * Math.min(ranks.length, back == null ? 64 : sizes.p()));
    }

    private synchronized TensorSvd svd() {
        if (svd == null) {
            Transform transform =
                    back == null ? sizes.namedTransform() : Transform.identity(ranks.length, ranks.length);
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

    /** An SVD of a range of the triplets. */
    private TensorSvd assemble(Transform transform, int[] multirank, int from, int to) {
        // The DFT makes complex slices of a real tensor itself.
        ElementType source = transform.isComplex() && !sizes.complex() ? ElementType.FLOAT64 : type();
        return StarAlgebra.of(transform, Arena.ofAuto(), Execution.onThreads(1))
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
