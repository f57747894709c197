package dev.starq.formats.hdf5;

import dev.starq.formats.file.BadFileException;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Walks the two indexes that are arrays with an entry for each chunk: the fixed and the extensible one. */
final class ArrayIndexes {

    interface Visitor {
        void visit(long index, Cursor entry) throws IOException;
    }

    private final HdfFile file;
    private final Visitor visitor;
    private final int entryBytes;
    private final long pageEntries;

    /** What stands before the content of a block: its signature, version and kind, and the address of the header. */
    private final int prefix;

    private ArrayIndexes(HdfFile file, Visitor visitor, int entryBytes, int pageBits) throws BadFileException {
        this.file = file;
        this.visitor = visitor;
        this.entryBytes = entryBytes;
        pageEntries = 1L << Math.min(pageBits, Integer.SIZE);
        prefix = 6 + file.addressBytes;
        if (entryBytes < file.addressBytes) {
            throw HdfFile.damaged("an index has entries of " + entryBytes + " bytes");
        }
    }

    static void walkFixed(HdfFile file, long address, Visitor visitor) throws IOException {
        Cursor header = file.readUpTo(address, 28).expect("FAHD").skip(2);
        ArrayIndexes array = new ArrayIndexes(file, visitor, header.u8(), header.u8());
        long count = header.length(), block = header.address();
        header.verify();
        array.dataBlock(block, "FADB", 0, 0, count, null, 0);
    }

    /** The first entries lie in the index block. The others come in groups of data blocks, which double in turn in size and in number. */
    static void walkExtensible(HdfFile file, long address, Visitor visitor) throws IOException {
        Cursor header = file.readUpTo(address, 72).expect("EAHD").skip(2);
        int entryBytes = header.u8(),
                indexBits = Math.min(header.u8(), 62),
                inline = header.u8(),
                leastEntries = header.u8(),
                leastBlocks = header.u8();
        ArrayIndexes array = new ArrayIndexes(file, visitor, entryBytes, header.u8());
        long root = header.skip(6L * file.lengthBytes).address();
        header.verify();
        if (root == HdfFile.UNDEFINED) {
            return;
        }
        int groups = 1 + indexBits - Integer.numberOfTrailingZeros(leastEntries),
                direct = 2 * Integer.numberOfTrailingZeros(leastBlocks),
                offsetBytes = Math.ceilDiv(indexBits, Byte.SIZE);
        long pointers = 2L * (leastBlocks - 1) + groups - direct;
        Cursor index = array.block(root, "EAIB", (long) inline * entryBytes + pointers * file.addressBytes);
        array.entries(index.take((long) inline * entryBytes), 0);
        long first = inline;
        for (int group = 0; group < groups; group++) {
            long blocks = 1L << (group / 2), each = (long) leastEntries << ((group + 1) / 2);
            long pages = array.pages(each),
                    bitmapBytes = blocks * Math.ceilDiv(pages, Byte.SIZE),
                    own = group < direct ? 0 : index.address();
            if (own != HdfFile.UNDEFINED) {
                Cursor list = group < direct
                        ? index
                        : array.block(own, "EASB", offsetBytes + bitmapBytes + blocks * file.addressBytes)
                                .skip(offsetBytes);
                byte[] written = list.bytes(group < direct ? 0 : bitmapBytes);
                for (long block = 0; block < blocks; block++) {
                    array.dataBlock(
                            list.address(), "EADB", offsetBytes, first + block * each, each, written, block * pages);
                }
            }
            first += blocks * each;
        }
    }

    /**
     * A large block is followed by its pages, each with a checksum.
     *
     * @param written a bit for each page that exists, from {@code firstBit} on; null if the block itself holds these
     */
    private void dataBlock(
            long address,
            String signature,
            int offsetBytes,
            long first,
            long count,
            byte @Nullable [] written,
            long firstBit)
            throws IOException {
        if (address == HdfFile.UNDEFINED) {
            return;
        }
        long pages = pages(count),
                content = pages == 0 ? count * entryBytes : written == null ? Math.ceilDiv(pages, Byte.SIZE) : 0;
        Cursor block = block(address, signature, offsetBytes + content).skip(offsetBytes);
        if (pages == 0) {
            entries(block, first);
            return;
        }
        byte[] bits = written == null ? block.bytes(content) : written;
        for (long page = 0; page < pages; page++) {
            long bit = firstBit + page, length = Math.min(pageEntries, count - page * pageEntries) * entryBytes;
            if ((bits[Math.toIntExact(bit / Byte.SIZE)] & 0x80 >> bit % Byte.SIZE) != 0) {
                Cursor whole = file.read(block.here() + 4 + page * (pageEntries * entryBytes + 4), length + 4),
                        entries = whole.take(length);
                whole.verify();
                entries(entries, first + page * pageEntries);
            }
        }
    }

    /** Returns the number of pages, which is 0 for a block that is small enough to hold its entries itself. */
    private long pages(long count) {
        return count > pageEntries ? Math.ceilDiv(count, pageEntries) : 0;
    }

    private Cursor block(long address, String signature, long length) throws IOException {
        Cursor whole = file.read(address, prefix + length + 4).expect(signature),
                content = whole.skip(prefix - 4L).take(length);
        whole.verify();
        return content;
    }

    private void entries(Cursor entries, long first) throws IOException {
        for (long index = first; entries.remaining() > 0; index++) {
            visitor.visit(index, entries.take(entryBytes));
        }
    }
}
