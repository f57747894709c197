package dev.starq.formats.hdf5;

import dev.starq.formats.file.BadFileException;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Queue;
import java.util.Set;

/** The messages that describe a group, a dataset or a named type. */
final class ObjectHeader {

    static final int DATASPACE = 1,
            LINK_INFO = 2,
            DATATYPE = 3,
            OLD_FILL = 4,
            FILL = 5,
            LINK = 6,
            EXTERNAL_FILES = 7,
            LAYOUT = 8;
    static final int FILTERS = 11, ATTRIBUTE = 12, SYMBOL_TABLE = 17, ATTRIBUTE_INFO = 21;
    private static final int CONTINUATION = 16;

    /** The flag of a message that only refers to its content. */
    static final int SHARED = 2;

    /** Flags of a header of version 2, each of which adds a field. */
    private static final int CREATION_ORDER = 4, THRESHOLDS = 16, TIMES = 32;

    private record Message(int type, boolean shared, Cursor body) {}

    final HdfFile file;
    private final List<Message> messages = new ArrayList<>();

    private ObjectHeader(HdfFile file) {
        this.file = file;
    }

    static ObjectHeader read(HdfFile file, long address) throws IOException {
        Cursor prefix = file.readUpTo(address, 34);
        boolean old = prefix.copy().u8() == 1;
        int flags = old ? 0 : prefix.expect("OHDR").skip(1).u8();
        long length = old
                ? prefix.skip(8).u32()
                : prefix.skip(((flags & TIMES) == 0 ? 0L : 16) + ((flags & THRESHOLDS) == 0 ? 0 : 4))
                        .unsigned(1 << (flags & 3));
        Queue<Cursor> blocks = new ArrayDeque<>(List.of(
                old
                        ? file.read(address + 16, length)
                        : verified(file.read(address, prefix.here() - address + length + 4), prefix.here() - address)));
        ObjectHeader header = new ObjectHeader(file);
        Set<Long> seen = new HashSet<>();
        int rest = old ? 3 : (flags & CREATION_ORDER) == 0 ? 0 : 2;
        while (!blocks.isEmpty()) {
            for (Cursor block = blocks.remove(); block.remaining() >= (old ? 5 : 4) + rest; ) {
                int type = old ? block.u16() : block.u8(), size = block.u16();
                Message message = new Message(
                        type, (block.u8() & SHARED) != 0, block.skip(rest).take(size));
                if (type != CONTINUATION) {
                    header.messages.add(message);
                    continue;
                }
                Cursor next = file.read(message.body.address(), message.body.length());
                if (!seen.add(next.here())) {
                    throw HdfFile.damaged("the header at address " + address + " runs in a circle");
                }
                blocks.add(old ? next : verified(next.expect("OCHK"), 0));
            }
        }
        return header;
    }

    /** Returns the messages between the prefix of a block and its checksum. */
    private static Cursor verified(Cursor block, long prefix) throws BadFileException {
        Cursor messages = block.skip(prefix).take(block.remaining() - 4L);
        block.verify();
        return messages;
    }

    /** Returns the message that a shared one refers to. */
    static Cursor shared(Cursor reference, int type) throws IOException {
        int version = reference.u8(), place = reference.u8();
        if (version == 3 && place == 1) {
            throw new BadFileException("HDF5 messages in a shared table are not read; rewrite the file with: h5repack");
        }
        ObjectHeader owner = read(
                reference.file,
                reference
                        .skip(version == 1 ? 6L + reference.file.lengthBytes : 0)
                        .address());
        return owner.messages.stream()
                .filter(message -> message.type == type && !message.shared)
                .findFirst()
                .orElseThrow(() -> HdfFile.damaged("a shared message is missing"))
                .body;
    }

    boolean has(int type) {
        return messages.stream().anyMatch(message -> message.type == type);
    }

    List<Cursor> all(int type) throws IOException {
        List<Cursor> found = new ArrayList<>();
        for (Message message : messages) {
            if (message.type == type) {
                found.add(message.shared ? shared(message.body.copy(), type) : message.body.copy());
            }
        }
        return found;
    }

    Cursor one(int type) throws IOException {
        return all(type).stream()
                .findFirst()
                .orElseThrow(() -> HdfFile.damaged("a dataset lacks its message of type " + type));
    }
}
