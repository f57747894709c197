package dev.starq.io.internal.array;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;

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

    private AtomicFile() {}

    public static Filler streaming(Content content) {
        return file -> {
            OutputStream out = new BufferedOutputStream(Channels.newOutputStream(file), 1 << 16);
            content.writeTo(out);
            out.flush();
        };
    }

    /** Refuses a target that cannot be written, before the work that fills it. */
    public static void check(Path target) throws IOException {
        resolve(target);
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
        write(Map.of(target, streaming(content)));
    }

    /** No file is renamed before all are on disk. They are renamed in the map's order. */
    public static void write(Map<Path, Filler> files) throws IOException {
        try (Temporaries temporaries = new Temporaries()) {
            for (Map.Entry<Path, Filler> file : files.entrySet()) {
                fill(temporaries, resolve(file.getKey()), file.getValue());
            }
            temporaries.renameAll();
        }
    }

    /** The same in a folder, which is made if need be, and removed again if that was in vain. */
    public static void writeInto(Path folder, Map<Path, Filler> files) throws IOException {
        boolean made = !Files.exists(folder);
        if (!made && !Files.isDirectory(folder)) {
            throw new IOException("cannot write into " + folder + ": it is not a folder");
        }
        Files.createDirectories(folder);
        try {
            write(files);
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

    private static void fill(Temporaries temporaries, Path target, Filler filler) throws IOException {
        try (FileChannel channel = temporaries.create(target)) {
            filler.fill(channel);
            channel.force(false);
        } catch (AccessDeniedException e) {
            throw new IOException("cannot write " + target + ": permission denied", e);
        } catch (IOException | UncheckedIOException e) {
            Throwable cause = e instanceof UncheckedIOException ? Objects.requireNonNull(e.getCause()) : e;
            throw new IOException("cannot write " + target + ": " + cause.getMessage(), e);
        }
    }
}
