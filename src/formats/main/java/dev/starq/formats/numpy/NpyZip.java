package dev.starq.formats.numpy;

import dev.starq.formats.array.Limits;
import dev.starq.formats.array.Raster;
import dev.starq.formats.file.BadFileException;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;

/** Reads a ZIP of .npy arrays: a .npz file or a .starq archive. Unlike {@link ZipFile}, it verifies checksums. */
public final class NpyZip implements Closeable {

    /** Consumes the numbers of an array. */
    public interface Reader<T> {
        T read(Raster raster, InputStream numbers) throws IOException;
    }

    /** Consumes the bytes of an entry. */
    public interface PlainReader<T> {
        T read(long bytes, InputStream in) throws IOException;
    }

    private static final String SUFFIX = ".npy";

    private final ZipFile zip;
    private final long fileBytes;

    public NpyZip(Path file) throws IOException {
        fileBytes = file.toFile().length();
        try {
            zip = new ZipFile(file.toFile());
        } catch (ZipException | EOFException e) {
            throw new BadFileException("the ZIP directory is missing or damaged, so the file may be truncated", e);
        }
    }

    public static boolean matches(byte[] start) {
        return start.length >= 2 && start[0] == 'P' && start[1] == 'K';
    }

    public List<String> names() {
        return zip.stream()
                .map(ZipEntry::getName)
                .filter(name -> name.endsWith(SUFFIX))
                .map(name -> name.substring(0, name.length() - SUFFIX.length()))
                .toList();
    }

    public boolean has(String name) {
        return zip.getEntry(name + SUFFIX) != null;
    }

    public Raster describe(String name) throws IOException {
        try (InputStream in = zip.getInputStream(entry(name))) {
            return Npy.readHeader(in).raster();
        } catch (ZipException | EOFException | BadFileException e) {
            throw damaged(name, e);
        }
    }

    /** Refuses an array that claims more than its entry holds. */
    public void verifySize(String name) throws IOException {
        ZipEntry entry = entry(name);
        Raster raster = describe(name);
        raster.requireBytes(entry.getSize(), "the array '" + name + "'");
        Limits.requireInflatedBytes(
                raster,
                Math.min(fileBytes, entry.getCompressedSize()),
                () -> zip.getInputStream(entry),
                "the array '" + name + "'");
    }

    public <T> T read(String name, Reader<T> reader) throws IOException {
        verifySize(name);
        return verified(
                entry(name), name, (_, in) -> reader.read(Npy.readHeader(in).raster(), in));
    }

    /** Reads an entry that is no array, and is not compressed. */
    public <T> T readPlain(String name, PlainReader<T> reader) throws IOException {
        ZipEntry entry = zip.getEntry(name);
        if (entry == null || entry.getSize() < 0 || entry.getSize() > fileBytes) {
            throw new BadFileException("the entry '" + name + "' is missing or damaged");
        }
        return verified(entry, name, reader);
    }

    private <T> T verified(ZipEntry entry, String name, PlainReader<T> reader) throws IOException {
        try (CheckedInputStream in = new CheckedInputStream(zip.getInputStream(entry), new CRC32())) {
            T result = reader.read(entry.getSize(), in);
            in.transferTo(OutputStream.nullOutputStream());
            if (in.getChecksum().getValue() != entry.getCrc()) {
                throw new BadFileException("its checksum does not match");
            }
            return result;
        } catch (ZipException | EOFException | BadFileException e) {
            throw damaged(name, e);
        }
    }

    @Override
    public void close() throws IOException {
        zip.close();
    }

    private ZipEntry entry(String name) throws BadFileException {
        ZipEntry entry = zip.getEntry(name + SUFFIX);
        if (entry == null) {
            throw new BadFileException("the array '" + name + "' is missing");
        }
        return entry;
    }

    private static BadFileException damaged(String name, IOException cause) {
        return new BadFileException(
                "the array '" + name + "' is damaged: "
                        + (cause.getMessage() == null ? "it ends early" : cause.getMessage()),
                cause);
    }
}
