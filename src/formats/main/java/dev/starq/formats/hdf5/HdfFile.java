package dev.starq.formats.hdf5;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.starq.formats.file.BadFileException;
import dev.starq.formats.file.FileBytes;
import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalLong;
import java.util.Set;

/** An open HDF5 file: what its superblock says, and the records at its addresses. */
final class HdfFile implements Closeable {

    static final String SIGNATURE = "\211HDF\r\n\032\n";

    /** The address of something that was never written. */
    static final long UNDEFINED = -1;

    /** A block of the user's own may come first. Its size is a power of two from this on. */
    private static final int LEAST_USER_BLOCK = 512;

    final Path path;

    /** The widths of an address and of a length. */
    final int addressBytes, lengthBytes;

    final long root;
    private final FileChannel channel;
    private final FileBytes bytes;
    private final long base;

    private HdfFile(Path path, FileChannel channel) throws IOException {
        this.path = path;
        this.channel = channel;
        bytes = FileBytes.of(channel);
        base = superblock(bytes).orElseThrow(() -> new BadFileException("the HDF5 signature is missing or damaged"));
        byte[] start = bytes.read(base, 16);
        int version = start[8] & 0xff;
        addressBytes = start[version < 2 ? 13 : 9];
        lengthBytes = start[version < 2 ? 14 : 10];
        if (version > 3 || !Set.of(2, 4, 8).containsAll(List.of(addressBytes, lengthBytes))) {
            throw new BadFileException("an HDF5 superblock of version " + version + " with " + addressBytes
                    + "-byte addresses is not read");
        }
        Cursor block = readUpTo(0, 128).skip(version < 2 ? 24 + 4L * version : 12);
        long claimedBase = block.address(), end = block.skip(addressBytes).address();
        root = block.skip(version < 2 ? (long) addressBytes + lengthBytes : 0).address();
        if (version >= 2) {
            block.verify();
        }
        if (end - claimedBase > bytes.size() - base) {
            throw new BadFileException("the file is truncated: it should have " + (end - claimedBase + base)
                    + " bytes, but has " + bytes.size());
        }
    }

    static HdfFile open(Path path) throws IOException {
        FileChannel channel = FileChannel.open(path);
        try {
            return new HdfFile(path, channel);
        } catch (IOException | RuntimeException e) {
            channel.close();
            throw e;
        }
    }

    /** Returns where the superblock starts; empty if the file has none. */
    static OptionalLong superblock(FileBytes file) throws IOException {
        for (long at = 0; at + SIGNATURE.length() <= file.size(); at = Math.max(LEAST_USER_BLOCK, 2 * at)) {
            if (new String(file.read(at, SIGNATURE.length()), ISO_8859_1).equals(SIGNATURE)) {
                return OptionalLong.of(at);
            }
        }
        return OptionalLong.empty();
    }

    Cursor read(long address, long length) throws IOException {
        return new Cursor(this, address, bytes.read(position(address, length), length, LITTLE_ENDIAN));
    }

    /** Reads as much of a range as the file has, for a record whose length only its content tells. */
    Cursor readUpTo(long address, long length) throws IOException {
        return new Cursor(this, address, bytes.readUpTo(position(address, 1), length, LITTLE_ENDIAN));
    }

    /** Returns where a range lies in the file, which must hold it. */
    long position(long address, long length) throws BadFileException {
        bytes.require(address < 0 ? address : base + address, length);
        return base + address;
    }

    static BadFileException damaged(String cause) {
        return new BadFileException("the HDF5 file is damaged: " + cause);
    }

    @Override
    public void close() throws IOException {
        channel.close();
    }
}
