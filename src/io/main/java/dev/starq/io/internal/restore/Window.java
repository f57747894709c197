package dev.starq.io.internal.restore;

import dev.starq.Block;
import dev.starq.Mode;
import dev.starq.Tensor;
import java.io.Serializable;
import java.util.OptionalInt;

/** The rows and the columns to restore. Blocks are cut from their cover, which reaches out to whole tiles. */
public record Window(Range rows, Range columns) implements Serializable {

    /** The indices from {@code from} up to {@code to}, within those from {@code start} up to {@code end} that cover them. */
    record Range(int from, int to, int start, int end) implements Serializable {

        static Range of(String name, int from, OptionalInt wantedEnd, int size, int tile) {
            int to = wantedEnd.orElse(size);
            if (from < 0 || to <= from || to > size) {
                throw new IllegalArgumentException(
                        "the " + name + " must lie within 0:" + size + " and not be empty, but are " + from + ":" + to);
            }
            return new Range(from, to, from - from % tile, (int) Math.min(size, (long) Math.ceilDiv(to, tile) * tile));
        }

        int covered() {
            return end - start;
        }
    }

    /** Returns a block of the cover, at its place in the whole tensor. */
    Block placed(Block block) {
        return Block.of(
                block.tensor(),
                rows.start + block.origin(Mode.ONE),
                columns.start + block.origin(Mode.TWO),
                0,
                block.scratch());
    }

    /** Returns what a block of the cover has of the window, at its place in the window. */
    public Block cropped(Block block) {
        int top = rows.start + block.origin(Mode.ONE) - rows.from,
                left = columns.start + block.origin(Mode.TWO) - columns.from;
        Tensor all = block.tensor();
        Tensor part = all.range(Mode.ONE, Math.max(0, -top), Math.min(all.rows(), rows.to - rows.from - top))
                .range(Mode.TWO, Math.max(0, -left), Math.min(all.columns(), columns.to - columns.from - left));
        return Block.of(part, Math.max(0, top), Math.max(0, left), 0, block.scratch());
    }
}
