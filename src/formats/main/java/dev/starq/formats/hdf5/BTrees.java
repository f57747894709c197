package dev.starq.formats.hdf5;

import dev.starq.formats.file.BadFileException;
import java.io.IOException;
import java.util.HashSet;
import java.util.Set;

/** Walks the two kinds of B-tree in full. */
final class BTrees {

    interface Visitor {
        void visit(Cursor record) throws IOException;
    }

    /** The signature, the version, the type and the checksum of a node of version 2. */
    private static final int OVERHEAD = 10;

    private static final int MAX_DEPTH = 32;

    private final HdfFile file;
    private final Visitor visitor;
    private final Set<Long> seen = new HashSet<>();

    private BTrees(HdfFile file, Visitor visitor) {
        this.file = file;
        this.visitor = visitor;
    }

    /** Walks a B-tree of version 1. A record is a key, followed by the address that it stands for. */
    static void walkOld(HdfFile file, long address, int keyBytes, Visitor visitor) throws IOException {
        new BTrees(file, visitor).oldNode(address, keyBytes, MAX_DEPTH);
    }

    /** Walks a B-tree of version 2. */
    static void walk(HdfFile file, long address, Visitor visitor) throws IOException {
        Cursor header = file.readUpTo(address, 38).expect("BTHD").skip(2);
        long nodeBytes = header.u32();
        int recordBytes = header.u16(), depth = header.u16();
        long root = header.skip(2).address();
        int count = header.u16();
        header.skip(file.lengthBytes).verify();
        if (depth > MAX_DEPTH) {
            throw HdfFile.damaged("a B-tree claims " + depth + " levels");
        }
        // A pointer counts the records in its child, and then all below it, in just enough bytes for the most that fit.
        long most = (nodeBytes - OVERHEAD) / recordBytes;
        int countBytes = Cursor.widthOf(most);
        int[] totalBytes = new int[depth + 1];
        for (int level = 1; level <= depth; level++) {
            int pointer = file.addressBytes + countBytes + totalBytes[level - 1];
            long own = (nodeBytes - OVERHEAD - pointer) / (recordBytes + pointer);
            most = (own + 1) * most + own;
            totalBytes[level] = Cursor.widthOf(most);
        }
        if (root != HdfFile.UNDEFINED) {
            new BTrees(file, visitor).new Tree(nodeBytes, recordBytes, countBytes, totalBytes).node(root, count, depth);
        }
    }

    private void oldNode(long address, int keyBytes, int above) throws IOException {
        Cursor head = file.read(enter(address), 8L + 2L * file.addressBytes)
                .expect("TREE")
                .skip(1);
        int level = head.u8(), count = head.u16(), entry = keyBytes + file.addressBytes;
        if (level >= above) {
            throw HdfFile.damaged("the levels of a B-tree are out of order");
        }
        for (Cursor entries = file.read(head.here() + head.remaining(), (long) count * entry);
                entries.remaining() > 0; ) {
            if (level == 0) {
                visitor.visit(entries.take(entry));
            } else {
                oldNode(entries.skip(keyBytes).address(), keyBytes, level);
            }
        }
    }

    private long enter(long address) throws BadFileException {
        if (!seen.add(address)) {
            throw HdfFile.damaged("a B-tree meets its node at address " + address + " twice");
        }
        return address;
    }

    private final class Tree {
        private final long nodeBytes;
        private final int recordBytes, countBytes;
        private final int[] totalBytes;

        Tree(long nodeBytes, int recordBytes, int countBytes, int[] totalBytes) {
            this.nodeBytes = nodeBytes;
            this.recordBytes = recordBytes;
            this.countBytes = countBytes;
            this.totalBytes = totalBytes;
        }

        void node(long address, long count, int level) throws IOException {
            Cursor node = file.readUpTo(enter(address), nodeBytes)
                    .expect(level == 0 ? "BTLF" : "BTIN")
                    .skip(2);
            Cursor records = node.take(count * recordBytes);
            Cursor children =
                    node.take(level == 0 ? 0 : (count + 1) * (file.addressBytes + countBytes + totalBytes[level - 1]));
            node.verify();
            while (records.remaining() > 0) {
                visitor.visit(records.take(recordBytes));
            }
            while (children.remaining() > 0) {
                node(children.address(), children.unsigned(countBytes), level - 1);
                children.skip(totalBytes[level - 1]);
            }
        }
    }
}
