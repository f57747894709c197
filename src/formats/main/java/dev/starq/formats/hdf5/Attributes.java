package dev.starq.formats.hdf5;

import dev.starq.formats.array.NumberType;
import dev.starq.formats.description.Attribute;
import dev.starq.formats.file.BadFileException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/** Reads the attributes of an object. Those of a type that starq has no use for are left out. */
final class Attributes {

    /** Flags of the message. */
    private static final int SHARED_TYPE = 1, SHARED_SPACE = 2;

    private final HdfFile file;
    private final Map<String, Attribute> found = new LinkedHashMap<>();

    private Attributes(HdfFile file) {
        this.file = file;
    }

    /** Several texts are joined by line breaks. A list of references gives the address of the first, or -1. */
    static Map<String, Attribute> of(ObjectHeader object) throws IOException {
        Attributes attributes = new Attributes(object.file);
        for (Cursor message : object.all(ObjectHeader.ATTRIBUTE)) {
            attributes.add(message);
        }
        for (Cursor info : object.all(ObjectHeader.ATTRIBUTE_INFO)) {
            long heapAddress = info.skip((info.skip(1).u8() & 1) == 0 ? 0 : 2).address();
            if (heapAddress != HdfFile.UNDEFINED) {
                attributes.addDense(new FractalHeap(object.file, heapAddress), info.address());
            }
        }
        return attributes.found;
    }

    /** Adds the attributes of dense storage, in the order of their creation where that is kept. */
    private void addDense(FractalHeap heap, long tree) throws IOException {
        SortedMap<Long, List<Cursor>> messages = new TreeMap<>();
        BTrees.walk(file, tree, record -> {
            Cursor id = record.take(8);
            if ((record.u8() & ObjectHeader.SHARED) != 0) {
                throw new BadFileException(
                        "HDF5 attributes in a shared table are not read; rewrite the file with: h5repack");
            }
            messages.computeIfAbsent(record.u32(), _ -> new ArrayList<>()).add(heap.object(id));
        });
        for (Cursor message : messages.values().stream().flatMap(List::stream).toList()) {
            add(message);
        }
    }

    private void add(Cursor in) throws IOException {
        int version = in.u8(),
                flags = in.u8() & (version == 1 ? 0 : 0xff),
                nameBytes = in.u16(),
                typeBytes = in.u16(),
                spaceBytes = in.u16(),
                alignment = version == 1 ? 8 : 1;
        String name = in.skip(version >= 3 ? 1 : 0).text(Cursor.padded(nameBytes, alignment));
        Cursor typeField = in.take(Cursor.padded(typeBytes, alignment)),
                spaceField = in.take(Cursor.padded(spaceBytes, alignment));
        Datatype type = Datatype.read(
                (flags & SHARED_TYPE) == 0 ? typeField : ObjectHeader.shared(typeField, ObjectHeader.DATATYPE));
        long count = Dataspace.read(
                        (flags & SHARED_SPACE) == 0
                                ? spaceField
                                : ObjectHeader.shared(spaceField, ObjectHeader.DATASPACE))
                .shape()
                .count();
        if (type.kind() == Datatype.Kind.UNREAD || type.kind() == Datatype.Kind.REFERENCE || type.parts() > 1) {
            return;
        }
        Cursor data = in.take(Math.multiplyExact(count, type.bytes()));
        if (type.isNumeric()) {
            found.put(
                    name,
                    Attribute.of(
                            type.part(),
                            type.part()
                                    .decode(ByteBuffer.wrap(data.bytes(data.remaining()))
                                            .order(type.order()))));
            return;
        }
        List<String> texts = new ArrayList<>();
        List<Double> addresses = new ArrayList<>();
        while (data.remaining() > 0) {
            Cursor element =
                    type.kind() == Datatype.Kind.TEXT ? data.take(type.bytes()) : inHeap(data.take(type.bytes()));
            if (type.kind() == Datatype.Kind.HEAP_REFERENCES) {
                addresses.add((double) (element.remaining() == 0 ? HdfFile.UNDEFINED : element.address()));
            } else {
                texts.add(element.text(element.remaining()));
            }
        }
        found.put(
                name,
                addresses.isEmpty()
                        ? Attribute.of(String.join("\n", texts))
                        : new Attribute(NumberType.INT64, addresses, ""));
    }

    /** Returns an element of variable length, which lies in a collection of the global heap. */
    private Cursor inHeap(Cursor id) throws IOException {
        long length = id.u32(), address = id.address(), index = id.u32();
        if (length == 0) {
            return id.take(0);
        }
        Cursor objects = file.read(
                        address,
                        file.readUpTo(address, 16).expect("GCOL").skip(4).length())
                .skip(16);
        while (true) {
            Cursor head = objects.take(16);
            int own = head.u16();
            long size = head.skip(6).length();
            if (own == index) {
                return objects.take(size);
            }
            objects.skip(Cursor.padded(size, 8));
        }
    }
}
