package dev.starq.io.array;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;

/** Writes files under temporary names and renames them, so that a name holds the old file or the whole new one. */
public final class AtomicFile {

    /** Writes the bytes of a file. It need not flush, and must not close the stream. */
    public interface Content {
        void writeTo(OutputStream out) throws IOException;
    }

    private AtomicFile() {}

    public static void write(Path target, Content content) throws IOException {
        write(Map.of(target, content));
    }

    /** No file is renamed before all are on disk. They are renamed in the map's order. */
    public static void write(Map<Path, Content> files) throws IOException {
        Map<Path, Path> temporaries = new ConcurrentHashMap<>();
        Thread cleaner = new Thread(
                () -> temporaries.values().forEach(file -> file.toFile().delete()));
        // Ctrl-C runs shutdown hooks, but no finally block.
        Runtime.getRuntime().addShutdownHook(cleaner);
        try {
            Map<Path, Path> renames = new LinkedHashMap<>();
            for (Map.Entry<Path, Content> file : files.entrySet()) {
                Path target = resolve(file.getKey());
                Path temporary = target.resolveSibling(
                        ".starq-" + Long.toHexString(ThreadLocalRandom.current().nextLong()) + ".tmp");
                temporaries.put(target, temporary);
                fill(temporary, target, file.getValue());
                renames.put(temporary, target);
            }
            for (Map.Entry<Path, Path> rename : renames.entrySet()) {
                Files.move(rename.getKey(), rename.getValue(), ATOMIC_MOVE);
            }
        } finally {
            for (Path temporary : temporaries.values()) {
                Files.deleteIfExists(temporary);
            }
            unhook(cleaner);
        }
    }

    /** The same in a folder, which is made if need be, and removed again if that was in vain. */
    public static void writeInto(Path folder, Map<Path, Content> files) throws IOException {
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

    private static void fill(Path temporary, Path target, Content content) throws IOException {
        try (FileChannel channel = FileChannel.open(temporary, CREATE_NEW, WRITE)) {
            OutputStream out = new BufferedOutputStream(Channels.newOutputStream(channel), 1 << 16);
            content.writeTo(out);
            out.flush();
            channel.force(false);
        } catch (AccessDeniedException e) {
            throw new IOException("cannot write " + target + ": permission denied", e);
        } catch (IOException e) {
            throw new IOException("cannot write " + target + ": " + e.getMessage(), e);
        }
    }

    private static void unhook(Thread cleaner) {
        try {
            Runtime.getRuntime().removeShutdownHook(cleaner);
        } catch (IllegalStateException shuttingDown) {
            // The hook is running, and cleans up.
        }
    }
}
