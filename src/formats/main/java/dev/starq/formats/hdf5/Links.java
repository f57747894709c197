package dev.starq.formats.hdf5;

import java.io.IOException;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/** The members of a group, in any of the three ways in which HDF5 keeps them. */
final class Links {

    sealed interface Link {}

    record Hard(long address) implements Link {}

    record Soft(String path) implements Link {}

    record External(String file) implements Link {}

    /** Flags of a link message, each of which adds a field. */
    private static final int CREATION_ORDER = 4, TYPED = 8, ENCODING = 16;

    private static final int HARD = 0, SOFT = 1, CACHED_SOFT = 2;

    private Links() {}

    static SortedMap<String, Link> of(ObjectHeader group) throws IOException {
        SortedMap<String, Link> links = new TreeMap<>();
        for (Cursor table : group.all(ObjectHeader.SYMBOL_TABLE)) {
            addSymbols(table, links);
        }
        for (Cursor message : group.all(ObjectHeader.LINK)) {
            add(message, links);
        }
        for (Cursor info : group.all(ObjectHeader.LINK_INFO)) {
            long heapAddress = info.skip((info.skip(1).u8() & 1) == 0 ? 0 : 8).address();
            if (heapAddress != HdfFile.UNDEFINED) {
                FractalHeap heap = new FractalHeap(group.file, heapAddress);
                // A record is the hash of a name, and where the link lies.
                BTrees.walk(group.file, info.address(), record -> add(heap.object(record.skip(4)), links));
            }
        }
        return links;
    }

    private static void add(Cursor message, Map<String, Link> links) {
        int flags = message.skip(1).u8(), type = (flags & TYPED) == 0 ? HARD : message.u8();
        message.skip(((flags & CREATION_ORDER) == 0 ? 0L : 8) + ((flags & ENCODING) == 0 ? 0 : 1));
        links.put(
                message.text(message.unsigned(1 << (flags & 3))),
                switch (type) {
                    case HARD -> new Hard(message.address());
                    case SOFT -> new Soft(message.text(message.u16()));
                    default -> new External(message.skip(3).name(1));
                });
    }

    private static void addSymbols(Cursor table, Map<String, Link> links) throws IOException {
        HdfFile file = table.file;
        long tree = table.address();
        Cursor heap = file.readUpTo(table.address(), 32).expect("HEAP").skip(4);
        long size = heap.length();
        Cursor names = file.read(heap.skip(file.lengthBytes).address(), size);
        BTrees.walkOld(file, tree, file.lengthBytes, record -> {
            Cursor head = file.read(record.skip(file.lengthBytes).address(), 8)
                    .expect("SNOD")
                    .skip(2);
            long count = head.u16();
            for (Cursor entries = file.read(head.here(), count * (file.lengthBytes + file.addressBytes + 24));
                    entries.remaining() > 0; ) {
                String name = names.copy().skip(entries.length()).name(1);
                long address = entries.address(), cached = entries.u32();
                Cursor cache = entries.skip(4).take(16);
                links.put(
                        name,
                        cached == CACHED_SOFT
                                ? new Soft(names.copy().skip(cache.u32()).name(1))
                                : new Hard(address));
            }
        });
    }
}
