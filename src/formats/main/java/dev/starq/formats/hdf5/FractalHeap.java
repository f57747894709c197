package dev.starq.formats.hdf5;

import dev.starq.formats.file.BadFileException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Holds the links of a large group, or the attributes of an object that has many. */
final class FractalHeap {

    private static final int MANAGED = 0, HUGE = 1, CHECKED_BLOCKS = 2;

    private final HdfFile file;
    private final boolean checked;
    private final long hugeTree, firstBlockBytes, largestBlockBytes, root;
    private final int width, rootRows, offsetBytes, sizeBytes;
    private final Map<Long, Cursor> blocks = new HashMap<>();

    FractalHeap(HdfFile file, long address) throws IOException {
        this.file = file;
        Cursor header = file.readUpTo(address, 160).expect("FRHP").skip(3);
        if (header.u16() != 0) {
            throw new BadFileException("compressed HDF5 groups are not read; rewrite the file with: h5repack");
        }
        checked = (header.u8() & CHECKED_BLOCKS) != 0;
        long largestObject = header.u32();
        hugeTree = header.skip(file.lengthBytes).address();
        width = header.skip(9L * file.lengthBytes + file.addressBytes).u16();
        firstBlockBytes = header.length();
        largestBlockBytes = header.length();
        offsetBytes = Math.ceilDiv(header.u16(), Byte.SIZE);
        root = header.skip(2).address();
        rootRows = header.u16();
        header.verify();
        sizeBytes = Math.min(Cursor.widthOf(largestBlockBytes - 1), Cursor.widthOf(largestObject));
        if (width < 1 || firstBlockBytes < 1) {
            throw HdfFile.damaged("a heap has blocks of no size");
        }
    }

    Cursor object(Cursor id) throws IOException {
        int first = id.u8();
        return switch (first >> 4) {
            case MANAGED -> managed(id.unsigned(offsetBytes), id.unsigned(sizeBytes));
            case HUGE ->
                id.remaining() >= file.addressBytes + file.lengthBytes
                        ? file.read(id.address(), id.length())
                        : huge(id.unsigned(Math.min(8, id.remaining())));
            default -> id.take((first & 0xf) + 1L);
        };
    }

    /** The blocks stand in rows, whose size doubles from the third on. One that is too large is such a table itself. */
    private Cursor managed(long offset, long length) throws IOException {
        long address = root, size = firstBlockBytes;
        for (boolean table = rootRows > 0; table; table = size > largestBlockBytes) {
            int row = Long.SIZE - Long.numberOfLeadingZeros(offset / firstBlockBytes / width);
            size = firstBlockBytes << Math.max(0, row - 1);
            offset -= row == 0 ? 0 : size * width;
            long entry = (long) row * width + offset / size;
            address = file.read(address + headerBytes() + entry * file.addressBytes, file.addressBytes)
                    .address();
            offset %= size;
            if (size <= 0 || (row == 0 && size > largestBlockBytes)) {
                throw HdfFile.damaged("an object lies outside its heap");
            }
        }
        return block(address, size).skip(offset).take(length);
    }

    private Cursor block(long address, long size) throws IOException {
        Cursor block = blocks.get(address);
        if (block == null) {
            block = file.read(address, size);
            byte[] all = block.copy().bytes(size);
            int stored =
                    (int) block.copy().expect("FHDB").skip(headerBytes() - 4L).u32();
            // The checksum stands inside what it covers.
            Arrays.fill(all, headerBytes(), headerBytes() + 4, (byte) 0);
            if (checked && stored != Checksums.lookup3(all)) {
                throw HdfFile.damaged("the checksum of the heap block at address " + address + " does not match");
            }
            blocks.put(address, block);
        }
        return block.copy();
    }

    private int headerBytes() {
        return 5 + file.addressBytes + offsetBytes;
    }

    private Cursor huge(long key) throws IOException {
        List<Cursor> found = new ArrayList<>();
        BTrees.walk(file, hugeTree, record -> {
            long address = record.address(), length = record.length();
            if (record.length() == key) {
                found.add(file.read(address, length));
            }
        });
        return found.stream().findFirst().orElseThrow(() -> HdfFile.damaged("a large object is missing from its heap"));
    }
}
