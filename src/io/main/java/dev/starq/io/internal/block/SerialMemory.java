package dev.starq.io.internal.block;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.OutputStream;
import java.io.Serializable;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.ref.Cleaner;

/** Memory off the heap that can be serialised. A copy is freed when it has become garbage, so whoever uses its memory must hold on to it. */
public final class SerialMemory implements Serializable {

    private static final long serialVersionUID = 1;
    private static final int PIECE = 1 << 16;

    /** A class of its own, so that only a JVM that receives copies starts the cleaner's thread. */
    private static final class Copies {
        static final Cleaner CLEANER = Cleaner.create();
    }

    private transient MemorySegment memory;

    public SerialMemory(MemorySegment memory) {
        this.memory = memory;
    }

    public MemorySegment memory() {
        return memory;
    }

    private void writeObject(ObjectOutputStream out) throws IOException {
        out.writeLong(memory.byteSize());
        write(memory, out);
    }

    private void readObject(ObjectInputStream in) throws IOException {
        // An automatic arena would be capped by MaxDirectMemorySize, which is the size of the heap by default.
        Arena arena = Arena.ofShared();
        Copies.CLEANER.register(this, arena::close);
        memory = arena.allocate(in.readLong(), 64);
        read(in, memory);
    }

    public static void write(MemorySegment memory, OutputStream out) throws IOException {
        for (long at = 0; at < memory.byteSize(); at += PIECE) {
            out.write(
                    memory.asSlice(at, Math.min(PIECE, memory.byteSize() - at)).toArray(JAVA_BYTE));
        }
    }

    public static void read(InputStream in, MemorySegment memory) throws IOException {
        byte[] piece = new byte[(int) Math.min(PIECE, memory.byteSize())];
        for (long at = 0; at < memory.byteSize(); at += PIECE) {
            int length = (int) Math.min(PIECE, memory.byteSize() - at);
            if (in.readNBytes(piece, 0, length) < length) {
                throw new EOFException();
            }
            MemorySegment.copy(piece, 0, memory, JAVA_BYTE, at, length);
        }
    }
}
