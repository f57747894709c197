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

/** Memory off the heap that can be serialised. The copy belongs to the garbage collector. */
public final class SerialMemory implements Serializable {

    private static final long serialVersionUID = 1;
    private static final int PIECE = 1 << 16;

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
        memory = Arena.ofAuto().allocate(in.readLong(), 64);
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
