package dev.starq.spark;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.SequenceInputStream;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A value in Java's serial form, so that it travels whatever serialiser Spark is set to, and beyond 2 GB. */
final class Parcel<T extends Serializable> implements Serializable {

    private static final long serialVersionUID = 1;
    private static final int PIECE = 1 << 22;

    private final ArrayList<byte[]> pieces = new ArrayList<>();
    private transient @Nullable T shared;

    Parcel(T value) {
        ByteArrayOutputStream buffer = new ByteArrayOutputStream() {
            @Override
            public synchronized void write(byte[] bytes, int from, int length) {
                super.write(bytes, from, length);
                if (size() >= PIECE) {
                    pieces.add(toByteArray());
                    reset();
                }
            }
        };
        try (ObjectOutputStream out = new ObjectOutputStream(buffer)) {
            out.writeObject(value);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        pieces.add(buffer.toByteArray());
    }

    private Parcel() {}

    /** Puts {@linkplain #part parts} together again. */
    static <T extends Serializable> Parcel<T> joining(List<byte[]> parts) {
        Parcel<T> whole = new Parcel<>();
        whole.pieces.addAll(parts);
        return whole;
    }

    long bytes() {
        return pieces.stream().mapToLong(piece -> piece.length).sum();
    }

    /** Returns up to so many of its bytes. */
    byte[] part(long from, int length) throws IOException {
        InputStream in = stream();
        in.skipNBytes(from);
        return in.readNBytes(length);
    }

    private InputStream stream() {
        return new SequenceInputStream(Collections.enumeration(
                pieces.stream().<InputStream>map(ByteArrayInputStream::new).toList()));
    }

    /** Returns a copy of the caller's own. */
    @SuppressWarnings({"unchecked", "BanSerializableRead"}) // The bytes are those of a T, written by this job.
    T open() {

        try (ObjectInputStream in = new ObjectInputStream(stream())) {
            return (T) in.readObject();
        } catch (IOException | ClassNotFoundException e) {
            throw new IllegalStateException("the driver and the executors must run the same starq", e);
        }
    }

    /** Returns one copy for all the tasks of an executor. */
    synchronized T shared() {
        if (shared == null) {
            shared = open();
        }
        return shared;
    }
}
