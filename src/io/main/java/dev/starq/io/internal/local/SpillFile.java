package dev.starq.io.internal.local;

import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.starq.formats.file.ByteAccess;
import java.io.Closeable;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedByInterruptException;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.concurrent.ThreadLocalRandom;

/** A file that has no name from the moment it is opened, so that not even {@code kill -9} leaves it behind. */
final class SpillFile implements Closeable {

    private static final int PIECE = 1 << 20;

    private final Path folder;
    private final FileChannel file;

    SpillFile(Path folder) throws IOException {
        this.folder = folder;
        try {
            Path name = folder.resolve(
                    ".starq-" + Long.toHexString(ThreadLocalRandom.current().nextLong()) + ".spill");
            // On POSIX this unlinks at once; Windows deletes the file when the process lets go of it.
            file = FileChannel.open(name, CREATE_NEW, READ, WRITE, DELETE_ON_CLOSE);
        } catch (NoSuchFileException e) {
            throw new IOException("cannot spill into " + folder + ": the folder does not exist", e);
        } catch (AccessDeniedException e) {
            throw new IOException("cannot spill into " + folder + ": permission denied", e);
        }
    }

    void write(long position, MemorySegment bytes) throws IOException {
        try {
            for (long at = 0; at < bytes.byteSize(); ) {
                at += file.write(piece(bytes, at), position + at);
            }
        } catch (ClosedByInterruptException e) {
            throw e;
        } catch (IOException e) {
            throw new IOException("cannot spill into " + folder + ": " + e.getMessage(), e);
        }
    }

    void read(long position, MemorySegment bytes) throws IOException {
        for (long at = 0; at < bytes.byteSize(); at += PIECE) {
            ByteAccess.readFully(file, piece(bytes, at), position + at);
        }
    }

    /** Zeros that outlast this file's closing. They are written first, so that a full disk is an exception. */
    MemorySegment map(long bytes, Arena arena) throws IOException {
        try (Arena local = Arena.ofConfined()) {
            MemorySegment zeros = local.allocate(PIECE);
            for (long at = 0; at < bytes; at += PIECE) {
                write(at, zeros.asSlice(0, Math.min(PIECE, bytes - at)));
            }
        }
        return file.map(FileChannel.MapMode.READ_WRITE, 0, bytes, arena);
    }

    private static ByteBuffer piece(MemorySegment bytes, long at) {
        return bytes.asSlice(at, Math.min(PIECE, bytes.byteSize() - at)).asByteBuffer();
    }

    @Override
    public void close() throws IOException {
        file.close();
    }
}
