package dev.starq.io.internal.restore;

import dev.starq.Block;
import dev.starq.ElementType;
import dev.starq.Execution;
import dev.starq.Mode;
import dev.starq.Tensor;
import dev.starq.TensorOps;
import dev.starq.io.internal.archive.ArchiveSizes;
import dev.starq.io.internal.archive.Axis;
import dev.starq.io.internal.archive.FloatMatrix;
import dev.starq.io.internal.archive.StoredFactors;
import dev.starq.io.internal.archive.StoredMatrix;
import dev.starq.io.internal.block.AxisView;
import dev.starq.io.internal.block.SerialMemory;
import dev.starq.io.internal.block.Tiling;
import java.io.Serializable;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.Iterator;

/** The used columns of each axis's Q. A rounded Q is not quite orthonormal, so they are applied as plain matrices. */
final class InverseTransform implements Serializable {

    private static final long serialVersionUID = 1;

    private final ArchiveSizes sizes;
    private final boolean complex;

    /** Each axis has here its used columns, and their transpose. */
    private final int[][] used;

    private final SerialMemory[] transposes;

    InverseTransform(StoredFactors factors, boolean complex, Arena arena) {
        sizes = factors.sizes();
        this.complex = complex;
        used = sizes.axes().stream().map(axis -> axis.used(factors.slices())).toArray(int[][]::new);
        transposes = new SerialMemory[used.length];
        Iterator<StoredMatrix> stored = factors.q().iterator();
        for (int i = 0; i < used.length; i++) {
            Axis axis = sizes.axes().get(i);
            Tensor transpose = Tensor.allocate(arena, type(), used[i].length, axis.length(), 1);
            try (Arena local = Arena.ofConfined()) {
                StoredMatrix q = axis.isNamed()
                        ? FloatMatrix.ofColumns(axis.namedTransform().matrix(local), used[i])
                        : stored.next();
                for (int j = 0; j < used[i].length; j++) {
                    transpose
                            .range(Mode.ONE, j, j + 1)
                            .copyFrom(Tensor.wrap(MemorySegment.ofArray(q.column(j)), q.type(), 1, axis.length(), 1));
                }
            }
            transposes[i] = new SerialMemory(transpose.segment());
        }
    }

    /** Returns the ranks of the slices that it takes: one for each combination of used columns. */
    int[] ranks(int[] slices) {
        int[] ranks =
                new int[Arrays.stream(used).mapToInt(columns -> columns.length).reduce(1, Math::multiplyExact)];
        for (int slice : slices) {
            int place = 0;
            for (int i = used.length - 1; i >= 0; i--) {
                place = place * used[i].length
                        + Arrays.binarySearch(used[i], sizes.axes().get(i).column(slice));
            }
            ranks[place]++;
        }
        return ranks;
    }

    /** Overwrites {@code out} with the slices from {@code first} on. Both tensors are laid out like the block. */
    void apply(Block block, Tensor hat, int first, Tensor out) {
        TensorOps ops = TensorOps.of(block.scratch(), Execution.onThreads(1));
        if (used.length == 1) {
            ops.modeProductInto(hat, Mode.THREE, matrix(0).range(Mode.ONE, first, first + out.slices()), out);
            return;
        }
        Tensor from = hat;
        for (int i = 0, before = 1;
                i < used.length;
                before *= sizes.axes().get(i++).length()) {
            int length = sizes.axes().get(i).length();
            Tensor to = Tiling.like(block, type(), from.slices() / used[i].length * length);
            ops.modeProductInto(
                    AxisView.of(Tiling.inMemoryOrder(block, from), before, used[i].length),
                    Mode.THREE,
                    matrix(i),
                    AxisView.of(Tiling.inMemoryOrder(block, to), before, length));
            from = to;
        }
        out.copyFrom(from.range(Mode.THREE, first, first + out.slices()));
    }

    private Tensor matrix(int axis) {
        return Tensor.wrap(
                        transposes[axis].memory(),
                        type(),
                        used[axis].length,
                        sizes.axes().get(axis).length(),
                        1)
                .transposeSlices();
    }

    private ElementType type() {
        return complex ? ElementType.COMPLEX128 : ElementType.FLOAT64;
    }
}
