package dev.starq.io.internal.archive;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import dev.starq.Block;
import dev.starq.Mode;
import dev.starq.Tensor;
import dev.starq.formats.array.Shape;
import dev.starq.formats.file.BadFileException;
import dev.starq.io.internal.block.SerialMemory;
import dev.starq.io.internal.cells.MaskPatch;
import java.io.IOException;
import java.io.Serializable;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.List;

/** Masks of the cells that held NaN or a nodata value: a bit for each, in column-major order. */
public record MissingCells(SerialMemory nan, SerialMemory ignored) implements Serializable {

    public static MissingCells of(List<MaskPatch> patches, Shape sizes, Arena arena) {
        return new MissingCells(paint(patches, true, sizes, arena), paint(patches, false, sizes, arena));
    }

    private static SerialMemory paint(List<MaskPatch> patches, boolean nan, Shape sizes, Arena arena) {
        long[] last = {-1};
        patches.forEach(patch ->
                patch.forEach(nan, sizes.size(0), sizes.size(1), cell -> last[0] = Math.max(last[0], cell)));
        if (last[0] / 8 >= Integer.MAX_VALUE) {
            throw new IllegalArgumentException("an archive can mark missing cells only among the first 2^34 - 8");
        }
        MemorySegment mask = arena.allocate(Math.ceilDiv(last[0] + 1, 8));
        for (MaskPatch patch : patches) {
            patch.forEach(
                    nan,
                    sizes.size(0),
                    sizes.size(1),
                    cell -> mask.set(JAVA_BYTE, cell / 8, (byte) (mask.get(JAVA_BYTE, cell / 8) | 1 << (cell % 8))));
        }
        return new SerialMemory(mask);
    }

    static MissingCells read(ZipReader zip, long cells) throws IOException {
        return new MissingCells(mask(zip, "nan", cells), mask(zip, "ignored", cells));
    }

    private static SerialMemory mask(ZipReader zip, String name, long cells) throws IOException {
        MemorySegment mask =
                zip.has(name) ? zip.bytes(name, Shape.of(zip.shape(name).size(0))) : MemorySegment.NULL;
        for (long cell = cells; cell < 8 * mask.byteSize(); cell++) {
            if (isSet(mask, cell)) {
                throw new BadFileException("the mask '" + name + "' is longer than the tensor");
            }
        }
        return new SerialMemory(mask);
    }

    void write(ZipWriter zip) throws IOException {
        write(zip, "nan", nan.memory());
        write(zip, "ignored", ignored.memory());
    }

    private static void write(ZipWriter zip, String name, MemorySegment mask) throws IOException {
        if (mask.byteSize() > 0) {
            zip.bytes(name, Shape.of((int) mask.byteSize()), mask);
        }
    }

    public long count() {
        long count = 0;
        for (MemorySegment mask : List.of(nan.memory(), ignored.memory())) {
            for (long at = 0; at < mask.byteSize(); at++) {
                count += Integer.bitCount(mask.get(JAVA_BYTE, at) & 0xff);
            }
        }
        return count;
    }

    /** Marks the missing cells in a block that holds the slices from {@code first} on. */
    public void restore(Block block, int first, Shape sizes, double forNan, double nodata) {
        restore(nan.memory(), forNan, block, first, sizes);
        restore(ignored.memory(), nodata, block, first, sizes);
    }

    private static void restore(MemorySegment mask, double value, Block block, int first, Shape sizes) {
        Tensor a = block.tensor();
        for (int k = 0; mask.byteSize() > 0 && k < a.slices(); k++) {
            for (int j = 0; j < a.columns(); j++) {
                long top = block.origin(Mode.ONE)
                        + sizes.size(0) * (block.origin(Mode.TWO) + j + (long) sizes.size(1) * (first + k));
                for (int i = 0; i < a.rows(); i++) {
                    if (isSet(mask, top + i)) {
                        a.set(i, j, k, value);
                    }
                }
            }
        }
    }

    private static boolean isSet(MemorySegment mask, long cell) {
        return cell / 8 < mask.byteSize() && (mask.get(JAVA_BYTE, cell / 8) >> (cell % 8) & 1) != 0;
    }
}
