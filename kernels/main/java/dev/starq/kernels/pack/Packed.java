package dev.starq.kernels.pack;

import dev.starq.kernels.Element;
import dev.starq.kernels.View;
import dev.starq.kernels.Workspace;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/** Scratch in native memory for one operand of a kernel. Unlike a Java array, it starts on a cache line, which is worth up to a quarter of a tile's speed. */
public final class Packed {

    private static final int LINE_BYTES = 64;

    private final Workspace workspace;
    private final Transfer transfer;
    private final View packed, source;
    private final long spareBytes;
    private MemorySegment memory = MemorySegment.NULL;

    /** @param spareBytes how much memory must follow the last entry, beyond a vector */
    public Packed(Workspace workspace, long spareBytes) {
        this.workspace = workspace;
        transfer = Transfer.of(workspace);
        packed = workspace.newView();
        source = workspace.newView();
        this.spareBytes = spareBytes + LINE_BYTES;
    }

    /** Returns whether a view is native memory in which so many bytes follow the start of every entry. */
    public static boolean hasRoom(View view, long bytes) {
        long last = view.at(view.rows() - 1, view.cols() - 1, view.count() - 1);
        return view.isNative()
                && (view.rowStride() | view.colStride() | view.stride()) >= 0
                && last * view.element().real().bytes() + bytes <= ((MemorySegment) view.memory()).byteSize();
    }

    /** Shows room for some numbers in the shape of a view, without gaps. It is as conjugated as that view, so a copy changes no sign. */
    public View reserve(View shape, Element element, long numbers) {
        long bytes = numbers * element.real().bytes() + spareBytes;
        if (memory.byteSize() < bytes) {
            long grown = Math.max(bytes, memory.byteSize() * 5 / 4);
            workspace.count(grown - memory.byteSize());
            memory = Arena.ofAuto().allocate(grown, LINE_BYTES);
        }
        return packed.on(memory, element, 0)
                .shaped(shape.rows(), shape.cols(), shape.count())
                .conjugateIf(shape.isConjugated());
    }

    /** Reserves room whose columns start on cache lines, unless they are shorter than one. Stacked slices form one tall matrix. */
    public View reserveColumns(View shape, Element element, boolean stacked) {
        long height = shape.rows() * shape.parts(), apart = spread(stacked ? height * shape.count() : height, element);
        long stride = stacked ? height : spread(apart * shape.cols(), element);
        return reserve(shape, element, stacked ? apart * shape.cols() : stride * shape.count())
                .strided(shape.parts(), apart, stride);
    }

    /** Copies a view into such columns, unless it was the last one. A matrix that all slices share is copied once. */
    public View pack(View from, Element element, boolean stacked) {
        if (stacked || !from.isSameAs(source)) {
            source.of(from).slices(0, from.stride() == 0 && !stacked ? 1 : from.count());
            transfer.copy(source, reserveColumns(source, element, stacked));
            packed.slices(0, from.count())
                    .strided(packed.rowStride(), packed.colStride(), source.count() == 1 ? 0 : packed.stride());
            source.of(from);
        }
        return packed;
    }

    /** Returns whether a view has so few gaps that {@link #packWhole} costs less than a copy of each column. */
    public static boolean isCompact(View view) {
        long lines = view.isByRows() ? view.rows() : view.cols(), slices = view.stride() == 0 ? 1 : view.count();
        return (view.rowStride() | view.colStride() | view.stride()) >= 0
                && span(view) <= slices * (view.numbers() / view.count() + 16 * lines);
    }

    /** Copies a view with all its gaps, in one piece, unless it was the last one. */
    public View packWhole(View from, Element element) {
        if (!from.isSameAs(source)) {
            transfer.copy(
                    source.of(from).shaped(span(from) / from.parts(), 1, 1),
                    reserve(source, element, source.numbers()));
            packed.shaped(from.rows(), from.cols(), from.count())
                    .strided(from.rowStride(), from.colStride(), from.stride());
            source.of(from);
        }
        return packed;
    }

    /** Announces that the memory of the last view may have changed. */
    public void forget() {
        source.shaped(0, 0, 0);
    }

    private static long span(View view) {
        return view.at(view.rows() - 1, view.cols() - 1, view.count() - 1) + view.parts() - view.offset();
    }

    /** Rounds up to whole cache lines, but not to a multiple of eight: such runs would crowd into a few cache sets. */
    private static long spread(long length, Element element) {
        long line = LINE_BYTES / element.real().bytes(), lines = Math.ceilDiv(length, line);
        return lines == 1 ? length : (lines % 8 == 0 ? lines + 1 : lines) * line;
    }
}
