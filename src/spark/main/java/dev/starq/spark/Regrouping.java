package dev.starq.spark;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import dev.starq.Block;
import dev.starq.ElementType;
import dev.starq.Mode;
import dev.starq.PartitionedTensor;
import dev.starq.command.cluster.Tubes;
import java.io.Serializable;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SegmentAllocator;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;
import scala.Tuple2;

/**
 * The executors' side of the one shuffle: cuts transformed blocks of tubes into pieces, and joins those into blocks of
 * whole slices. The key of a piece is the number of its block of slices; higher keys carry the mapping's results.
 */
record Regrouping<S extends Serializable>(
        Tubes tubes, boolean complex, int slices, PartitionedTensor.Mapping<S> mapping) implements Serializable {

    @SuppressWarnings("ArrayRecordComponent") // A message, never compared.
    private record Piece(long firstTube, byte[] bytes) implements Serializable {}

    /** Returns the number of slices in one block. */
    int group() {
        return tubes.slicesPerBlock(slices);
    }

    int groups() {
        return Math.ceilDiv(slices, group());
    }

    Stream<Tuple2<Integer, Parcel<Serializable>>> cut(int index, SegmentAllocator scratch) {
        Block block = tubes.load(index, scratch), out = tubes.blank(index, type(), slices, scratch);
        List<Tuple2<Integer, Parcel<Serializable>>> pieces = new ArrayList<>();
        pieces.add(new Tuple2<>(groups() + index, new Parcel<>(mapping.run(block, out.tensor()))));
        MemorySegment all = out.tensor().segment();
        long length = all.byteSize() / slices * group();
        for (int g = 0; g < groups(); g++) {
            byte[] bytes = all.asSlice(g * length, Math.min(length, all.byteSize() - g * length))
                    .toArray(JAVA_BYTE);
            pieces.add(new Tuple2<>(g, new Parcel<>(new Piece(tubes.firstTube(index), bytes))));
        }
        return pieces.stream();
    }

    /** Returns block {@code index}, without the slices from {@code end} on. */
    Block join(int index, int end, Iterator<Tuple2<Integer, Parcel<Serializable>>> pieces, SegmentAllocator scratch) {
        int first = index * group(), sent = Math.min(group(), slices - first), count = Math.min(sent, end - first);
        Block block = tubes.blankSlices(first, count, type(), scratch);
        while (pieces.hasNext()) {
            Piece piece = (Piece) pieces.next()._2().open();
            int run = piece.bytes.length / sent;
            for (int k = 0; k < count; k++) {
                long at = ((long) k * tubes.size(Mode.ONE) * tubes.size(Mode.TWO) + piece.firstTube) * type().bytes();
                MemorySegment.copy(piece.bytes, k * run, block.tensor().segment(), JAVA_BYTE, at, run);
            }
        }
        return block;
    }

    private ElementType type() {
        return complex ? ElementType.COMPLEX128 : ElementType.FLOAT64;
    }
}
