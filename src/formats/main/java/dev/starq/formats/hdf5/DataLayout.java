package dev.starq.formats.hdf5;

import dev.starq.formats.array.Shape;
import dev.starq.formats.file.BadFileException;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** Reads how the numbers of a dataset are stored, and follows its index to all of its chunks. */
final class DataLayout {

    private static final int COMPACT = 0, CONTIGUOUS = 1, CHUNKED = 2;

    /** The kinds of index, and the flags beside them. */
    private static final int SINGLE = 1,
            IMPLICIT = 2,
            FIXED_ARRAY = 3,
            EXTENSIBLE_ARRAY = 4,
            TREE = 5,
            PLAIN_EDGES = 1,
            SINGLE_IS_FILTERED = 2;

    /** The flag of a fill message that has a value. */
    private static final int HAS_VALUE = 32;

    private final ObjectHeader dataset;
    private final HdfFile file;
    private final Dataspace space;
    private final long elementBytes;
    private final int axes;

    DataLayout(ObjectHeader dataset, Dataspace space, long elementBytes) {
        this.dataset = dataset;
        this.space = space;
        this.elementBytes = elementBytes;
        file = dataset.file;
        axes = space.shape().axes();
    }

    ChunkTable chunks() throws IOException {
        Cursor in = dataset.one(ObjectHeader.LAYOUT);
        int version = in.u8(), sizes = version < 3 ? in.u8() : 0, kind = in.u8();
        if (kind > CHUNKED || dataset.has(ObjectHeader.EXTERNAL_FILES)) {
            throw new BadFileException((kind > CHUNKED ? "a virtual dataset" : "a dataset with external storage")
                    + " lies in other files, and is not read; copy it into one with: h5repack -l CONTI '" + file.path
                    + "' out.h5");
        }
        if (version < 3) {
            long address = kind == COMPACT ? in.skip(5).here() : in.skip(5).address();
            return switch (kind) {
                case CHUNKED -> fromOldTree(table(in, sizes, 4, false), address);
                case CONTIGUOUS -> whole(address, space.shape().count() * elementBytes);
                default -> compact(in.skip(4L * sizes), 4);
            };
        }
        if (kind != CHUNKED) {
            return kind == COMPACT ? compact(in, 2) : whole(in.address(), in.length());
        }
        if (version == 3) {
            sizes = in.u8();
            long address = in.address();
            return fromOldTree(table(in, sizes, 4, false), address);
        }
        int flags = in.u8();
        return fromIndex(table(in, in.u8(), in.u8(), (flags & PLAIN_EDGES) != 0), in, flags);
    }

    /** Returns the bytes of what stands where nothing was written; none for zeros. */
    byte[] fill() throws IOException {
        if (!dataset.has(ObjectHeader.FILL)) {
            return dataset.has(ObjectHeader.OLD_FILL) ? value(dataset.one(ObjectHeader.OLD_FILL)) : new byte[0];
        }
        Cursor in = dataset.one(ObjectHeader.FILL);
        boolean defined = in.u8() < 3 ? in.skip(2).u8() != 0 : (in.u8() & HAS_VALUE) != 0;
        return defined ? value(in) : new byte[0];
    }

    private byte[] value(Cursor in) {
        return in.u32() == elementBytes ? in.bytes(elementBytes) : new byte[0];
    }

    private ChunkTable compact(Cursor in, int width) throws IOException {
        Cursor numbers = in.take(in.unsigned(width));
        return whole(numbers.here(), numbers.remaining());
    }

    private ChunkTable whole(long address, long length) throws IOException {
        Shape chunk = new Shape(
                space.shape().sizes().stream().map(size -> Math.max(1, size)).toList());
        ChunkTable table = new ChunkTable(space.shape(), chunk, elementBytes, new Filters(List.of()), fill(), false);
        table.put(new long[axes], file, address, length, 0);
        return table;
    }

    /** The last of the sizes is that of an element. */
    private ChunkTable table(Cursor in, int count, int width, boolean plainEdges) throws IOException {
        long[] sizes =
                LongStream.generate(() -> in.unsigned(width)).limit(count).toArray();
        if (count != axes + 1 || sizes[axes] != elementBytes) {
            throw HdfFile.damaged("chunks of " + Arrays.toString(sizes) + " do not fit a dataset of " + space.shape());
        }
        return new ChunkTable(
                space.shape(),
                Shape.claimed(Arrays.copyOf(sizes, axes)),
                elementBytes,
                Filters.of(dataset),
                fill(),
                plainEdges);
    }

    private ChunkTable fromOldTree(ChunkTable table, long address) throws IOException {
        if (address != HdfFile.UNDEFINED) {
            BTrees.walkOld(file, address, 8 * (axes + 2), record -> {
                long length = record.u32();
                int skipped = (int) record.u32();
                long[] place = new long[axes];
                for (int axis = 0; axis < axes; axis++) {
                    long origin = record.unsigned(8);
                    place[axis] = origin / table.chunk.size(axis);
                    if (origin % table.chunk.size(axis) != 0) {
                        throw HdfFile.damaged("a chunk starts between two others");
                    }
                }
                table.put(place, file, record.skip(8).address(), length, skipped);
            });
        }
        return table;
    }

    private ChunkTable fromIndex(ChunkTable table, Cursor in, int flags) throws IOException {
        int index = in.u8();
        if (index == SINGLE) {
            boolean filtered = (flags & SINGLE_IS_FILTERED) != 0;
            long length = filtered ? in.length() : table.plainBytes();
            int skipped = filtered ? (int) in.u32() : 0;
            table.put(new long[axes], file, in.address(), length, skipped);
            return table;
        }
        long address = in.skip(index == IMPLICIT ? 0 : index == FIXED_ARRAY ? 1 : index == EXTENSIBLE_ARRAY ? 5 : 6)
                .address();
        if (address == HdfFile.UNDEFINED) {
            return table;
        }
        switch (index) {
            case IMPLICIT -> {
                long count = IntStream.range(0, axes)
                        .mapToLong(axis -> across(table, axis))
                        .reduce(1, Math::multiplyExact);
                for (long i = 0; i < count; i++) {
                    file.position(address + i * table.plainBytes(), table.plainBytes());
                    table.put(place(table, i), file, address + i * table.plainBytes(), table.plainBytes(), 0);
                }
            }
            case FIXED_ARRAY -> ArrayIndexes.walkFixed(file, address, (i, entry) -> put(table, place(table, i), entry));
            case EXTENSIBLE_ARRAY ->
                ArrayIndexes.walkExtensible(file, address, (i, entry) -> put(table, place(table, i), entry));
            case TREE ->
                BTrees.walk(file, address, record -> {
                    Cursor entry = record.take(record.remaining() - 8L * axes);
                    put(
                            table,
                            LongStream.generate(() -> record.unsigned(8))
                                    .limit(axes)
                                    .toArray(),
                            entry);
                });
            default -> throw new BadFileException("HDF5 chunk index number " + index + " is not read");
        }
        return table;
    }

    /** An entry is an address and, if there are filters, the length and which of them were skipped. */
    private void put(ChunkTable table, long[] place, Cursor entry) throws BadFileException {
        long address = entry.address();
        boolean filtered = entry.remaining() > 0;
        table.put(
                place,
                file,
                address,
                filtered ? entry.unsigned(entry.remaining() - 4) : table.plainBytes(),
                filtered ? (int) entry.u32() : 0);
    }

    /** Arrays count chunks as if the dataset had grown to its limits, and take an unlimited axis as the slowest. */
    private long[] place(ChunkTable table, long index) {
        long[] place = new long[axes];
        int slowest = Math.max(0, space.limits().indexOf(HdfFile.UNDEFINED));
        for (int axis = axes - 1; axis >= 0; axis--) {
            if (axis != slowest) {
                place[axis] = index % across(table, axis);
                index /= across(table, axis);
            }
        }
        place[slowest] = index;
        return place;
    }

    private long across(ChunkTable table, int axis) {
        return Math.max(1, Math.ceilDiv(space.limits().get(axis), table.chunk.size(axis)));
    }
}
