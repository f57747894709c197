package dev.starq.io.internal.output;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starq.formats.file.BadFileException;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Writes files under temporary names and renames them, so that a name holds the old file or the whole new one. */
public final class AtomicFile {

    /** Writes the bytes of a file. It need not flush, and must not close the stream. */
    public interface Content {
        void writeTo(OutputStream out) throws IOException;
    }

    /** Writes the bytes of a file in any order. It must not close the channel. */
    public interface Filler {
        void fill(FileChannel file) throws IOException;
    }

    /** The limit of the usual file systems. */
    private static final int MAX_NAME = 255;

    private AtomicFile() {}

    public static Filler streaming(Content content) {
        return file -> {
            OutputStream out = new BufferedOutputStream(Channels.newOutputStream(file), 1 << 16);
            content.writeTo(out);
            out.flush();
        };
    }

    /** Refuses a target that cannot be written, before the work that fills it. */
    public static void check(Path target, long bytes) throws IOException {
        Path real = resolve(target);
        // Only trying tells: permissions and a read-only disk both show here.
        try (Temporaries temporaries = new Temporaries()) {
            fill(temporaries, real, null);
        }
        long free = real.toAbsolutePath().resolveSibling("").toFile().getUsableSpace();
        if (free > 0 && bytes > free) {
            throw new IOException(
                    "cannot write " + target + ": it needs " + bytes + " bytes, but the disk has " + free + " free");
        }
    }

    /** Refuses a folder that cannot be written into. It need not exist yet. */
    public static void checkFolder(Path folder) throws IOException {
        Path existing = folder.toAbsolutePath();
        while (!Files.exists(existing) && existing.getParent() != null) {
            existing = existing.getParent();
        }
        if (!Files.isDirectory(existing) || !Files.isWritable(existing)) {
            throw new IOException("cannot write into " + folder + ": "
                    + (Files.isDirectory(existing) ? "permission denied" : "it is not a folder"));
        }
    }

    public static void refuseOverwriting(List<Path> inputs, List<Path> outputs) throws IOException {
        for (Path output : outputs) {
            for (Path input : Files.exists(output) ? inputs : List.<Path>of()) {
                if (Files.isSameFile(output, input)) {
                    throw new IOException(output + " is the input, which is never overwritten");
                }
            }
        }
    }

    public static void write(Path target, Content content) throws IOException {
        write(Map.of(target, streaming(content)), List.of());
    }

    /** No file is renamed before all are on disk. They are renamed in the map's order, and then the stale ones are removed. */
    public static void write(Map<Path, Filler> files, List<Path> stale) throws IOException {
        try (Temporaries temporaries = new Temporaries()) {
            for (Map.Entry<Path, Filler> file : files.entrySet()) {
                fill(temporaries, resolve(file.getKey()), file.getValue());
            }
            temporaries.renameAll(stale);
        }
    }

    /** Writes files into a folder, which is made if need be, and removed again if that was in vain. */
    public static void writeInto(Path folder, Map<Path, Filler> files, List<Path> stale) throws IOException {
        boolean made = !Files.exists(folder);
        checkFolder(folder);
        Files.createDirectories(folder);
        try {
            write(files, stale);
        } catch (IOException | RuntimeException e) {
            if (made) {
                folder.toFile().delete();
            }
            throw e;
        }
    }

    /** Follows a link, and refuses what a rename would destroy rather than replace. */
    private static Path resolve(Path target) throws IOException {
        if (!Files.exists(target)) {
            if (String.valueOf(target.getFileName()).getBytes(UTF_8).length > MAX_NAME) {
                throw new IOException("cannot write " + target + ": its name is longer than " + MAX_NAME + " bytes");
            }
            Path folder = target.toAbsolutePath().getParent();
            if (folder != null && !Files.isDirectory(folder)) {
                throw new IOException("cannot write " + target + ": the folder " + folder + " does not exist");
            }
            return target;
        }
        if (!Files.isRegularFile(target)) {
            throw new IOException("cannot write " + target + ": it is not a regular file");
        }
        return target.toRealPath();
    }

    private static void fill(Temporaries temporaries, Path target, @Nullable Filler filler) throws IOException {
        try (FileChannel channel = temporaries.create(target)) {
            if (filler != null) {
                filler.fill(channel);
                channel.force(false);
            }
        } catch (AccessDeniedException e) {
            throw new IOException("cannot write " + target + ": permission denied", e);
        } catch (IOException | UncheckedIOException e) {
            Throwable cause = e instanceof UncheckedIOException ? Objects.requireNonNull(e.getCause()) : e;
            // A fault of the input shows while the output is being filled.
            if (cause instanceof BadFileException input) {
                throw input;
            }
            throw new IOException(
                    "cannot write " + target + ": "
                            + (cause instanceof FileSystemException system && system.getReason() != null
                                    ? system.getReason()
                                    : cause.getMessage()),
                    e);
        }
    }
}
