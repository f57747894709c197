package dev.starq.kernels.gemm;

import static dev.starq.kernels.jit.DoubleWidth.LANES;
import static dev.starq.kernels.pack.Dense.PAD;

import dev.starq.kernels.Element;
import dev.starq.kernels.View;
import dev.starq.kernels.Workspace;
import dev.starq.kernels.pack.Transfer;

/** The array in which one operand of a product lies for the tiles, unless it serves where it is. */
final class DoublePacked {

    /** The numbers in a cache line. */
    private static final int LINE = 64 / Double.BYTES;

    private final Transfer transfer;
    private final View packed;
    private final View source;
    private boolean packedByRows;
    private double[] data = new double[0];

    DoublePacked(Workspace workspace) {
        transfer = Transfer.of(workspace);
        packed = workspace.newView();
        source = workspace.newView();
    }

    /** Whether the tiles can reach a matrix where it lies. Such arrays have room for a vector after their end. */
    static boolean serves(View matrix) {
        return matrix.memory() instanceof double[] array && array.length <= Band.MAX_INDEX;
    }

    void forget() {
        source.shaped(0, 0, 0);
    }

    /** A block of A, with contiguous columns. If it is stacked, its slices become one tall matrix. */
    View packLeft(View a, boolean stacked) {
        if (stacked) {
            forget();
            transfer.copy(a, reserveStack(a));
            return packed.rows(0, a.rows() * a.count()).slice(0);
        }
        return serves(a) && a.hasContiguousColumns() ? a : pack(a, false);
    }

    /** A block of B, in the order of its own memory. */
    View packRight(View b) {
        return serves(b) && b.rowStride() != 0 ? b : pack(b, b.isByRows());
    }

    /** A real block with its columns a fixed distance apart. */
    View packFixed(View from, int apart) {
        if (serves(from) && from.rowStride() == 1 && from.colStride() == apart) {
            return from;
        }
        if (!from.isSameAs(source) || packed.colStride() != apart || packedByRows) {
            transfer.copy(source.of(from), reserve(from, from.cols() * apart).strided(1, apart, 0));
            packedByRows = false;
        }
        return packed;
    }

    /**
     * Room for a block of C.
     *
     * @param filled whether it starts as a copy of C
     * @param adding whether the tiles will add to it, so that its columns must not spill into each other
     */
    View reserveResult(View c, boolean filled, boolean adding, boolean stacked) {
        if (stacked) {
            reserveStack(c);
        } else {
            long height = c.rows() * c.parts(), step = adding && height < LANES ? LANES : spread(height, c.cols());
            reserve(c, step * c.cols() * c.count()).strided(c.parts(), step, step * c.cols());
        }
        if (filled) {
            transfer.copy(c, packed);
        }
        return packed;
    }

    void unpack(View c) {
        transfer.copy(packed, c);
    }

    /** Packs a block unless it is the last one again. A matrix that all slices share is packed once. */
    private View pack(View from, boolean byRows) {
        if (from.isSameAs(source) && byRows == packedByRows) {
            return packed;
        }
        packedByRows = byRows;
        source.of(from).slices(0, from.stride() == 0 ? 1 : from.count());
        long lines = byRows ? from.rows() : from.cols(), length = (byRows ? from.cols() : from.rows()) * from.parts();
        long apart = byRows ? from.rowStride() : from.colStride(), along = byRows ? from.colStride() : from.rowStride();
        long span = apart * (lines - 1) + length, stride = source.count() == 1 ? span : from.stride();
        if (along == from.parts()
                && apart > length
                && apart <= length + 2 * LINE
                && stride >= span
                && stride <= span + 2 * LINE) {
            // One bulk copy of a window with its gaps costs less than one for each line.
            long numbers = stride * (source.count() - 1) + span;
            reserve(source, numbers).shaped(numbers / from.parts(), 1, 1);
            transfer.copy(source.shaped(numbers / from.parts(), 1, 1), packed);
        } else {
            apart = spread(length, lines);
            stride = apart * lines;
            reserve(source, stride * source.count());
            transfer.copy(source, packed.strided(byRows ? apart : from.parts(), byRows ? from.parts() : apart, stride));
        }
        source.of(from);
        return packed.shaped(from.rows(), from.cols(), from.count())
                .strided(byRows ? apart : from.parts(), byRows ? from.parts() : apart, from.stride() == 0 ? 0 : stride);
    }

    private View reserveStack(View shape) {
        long height = shape.rows() * shape.parts(),
                step = Math.max(LANES, spread(height * shape.count(), shape.cols()));
        return reserve(shape, step * shape.cols()).strided(shape.parts(), step, height);
    }

    /** The distance between lines of a length. Many that lie a multiple of 1 kB apart would crowd into a few cache sets. */
    private static long spread(long length, long lines) {
        return lines > 8 && length % (16 * LINE) == 0 ? length + LINE : length;
    }

    /** Conjugation is left to the factors of the product, so the copy is as conjugated as its source. */
    private View reserve(View shape, long numbers) {
        if (data.length < numbers + 2 * PAD) {
            data = new double[(int) numbers + 2 * PAD];
        }
        return packed.on(data, Element.ofDoubles(shape.parts()), 0)
                .shaped(shape.rows(), shape.cols(), shape.count())
                .conjugateIf(shape.isConjugated());
    }
}
