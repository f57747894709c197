package dev.starq.io.internal.cells;

import dev.starq.Block;
import dev.starq.Mode;
import dev.starq.io.internal.block.Tiling;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.BitSet;
import java.util.Optional;
import java.util.function.LongConsumer;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.InflaterInputStream;

/**
 * The missing cells in one slice of one block, deflated for the way to the driver.
 *
 * @param line how many of its cells lie side by side
 * @param bits two for each cell, in the order of the block in memory: whether it is NaN, and whether it holds the marker
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record MaskPatch(int row, int column, int slice, boolean byRows, int line, int count, byte[] bits)
        implements Serializable {

    static Optional<MaskPatch> of(Block block, int slice, SliceCells cells) {
        BitSet marks = new BitSet();
        for (int cell = 0, count = cells.count(); cell < count; cell++) {
            if (cells.isMissing(cell)) {
                marks.set(2 * cell + (cells.isNan(cell) ? 0 : 1));
            }
        }
        if (marks.isEmpty()) {
            return Optional.empty();
        }
        ByteArrayOutputStream bits = new ByteArrayOutputStream();
        try (OutputStream out = new DeflaterOutputStream(bits)) {
            out.write(marks.toByteArray());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return Optional.of(new MaskPatch(
                block.origin(Mode.ONE),
                block.origin(Mode.TWO),
                slice,
                block.tensor().stride(Mode.ONE) != 1,
                Tiling.inMemoryOrder(block, block.tensor()).rows(),
                marks.cardinality(),
                bits.toByteArray()));
    }

    /** Hands over the column-major numbers that the NaN cells, or the marked ones, have in the whole n1 x n2 x n3 tensor. */
    public void forEach(boolean nan, int n1, int n2, LongConsumer cells) {
        try (InputStream in = new InflaterInputStream(new ByteArrayInputStream(bits))) {
            BitSet.valueOf(in.readAllBytes()).stream()
                    .filter(bit -> bit % 2 == (nan ? 0 : 1))
                    .forEach(bit -> {
                        int along = bit / 2 % line, across = bit / 2 / line;
                        cells.accept(row
                                + (byRows ? across : along)
                                + n1 * (column + (byRows ? along : across) + (long) n2 * slice));
                    });
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
