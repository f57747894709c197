package dev.starq.io.internal.output;

import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;

/** The temporary files of one write. They go away when it ends, and on Ctrl-C, which runs no finally block. */
final class Temporaries implements Closeable {

    /** This maps each temporary name to the final one. */
    private final Map<Path, Path> targets = new LinkedHashMap<>();

    private final Thread hook = new Thread(this::discard);
    private boolean discarded;

    Temporaries() {
        Runtime.getRuntime().addShutdownHook(hook);
    }

    /** A file that replaces another has its permissions, and is never open to more users than that. */
    synchronized FileChannel create(Path target) throws IOException {
        requireRunning();
        Path temporary = target.resolveSibling(
                ".starq-" + Long.toHexString(ThreadLocalRandom.current().nextLong()) + ".tmp");
        Set<StandardOpenOption> options = Set.of(StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE);
        PosixFileAttributeView old =
                Files.exists(target) ? Files.getFileAttributeView(target, PosixFileAttributeView.class) : null;
        FileChannel file = old == null
                ? FileChannel.open(temporary, options)
                : FileChannel.open(
                        temporary,
                        options,
                        PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
        targets.put(temporary, target);
        if (old != null) {
            inherit(old.readAttributes(), Files.getFileAttributeView(temporary, PosixFileAttributeView.class));
        }
        return file;
    }

    private static void inherit(PosixFileAttributes old, PosixFileAttributeView heir) {
        Set<PosixFilePermission> permissions = new HashSet<>(old.permissions());
        try {
            heir.setGroup(old.group());
        } catch (IOException notAMember) {
            permissions.removeAll(PosixFilePermissions.fromString("---rwx---"));
        }
        try {
            heir.setPermissions(permissions);
            heir.setOwner(old.owner());
        } catch (IOException notAllowed) {
            // Only root may give a file away, and some file systems have no modes.
        }
    }

    /** The hook waits for this, so Ctrl-C cannot part files that belong together. */
    synchronized void renameAll(List<Path> stale) throws IOException {
        requireRunning();
        for (Map.Entry<Path, Path> rename : targets.entrySet()) {
            Files.move(rename.getKey(), rename.getValue(), StandardCopyOption.ATOMIC_MOVE);
        }
        for (Path file : stale) {
            Files.deleteIfExists(file);
        }
        targets.values().stream()
                .map(file -> file.toAbsolutePath().resolveSibling(""))
                .distinct()
                .forEach(Temporaries::sync);
        targets.clear();
    }

    /** A rename outlasts a power cut only once its folder is on disk. */
    private static void sync(Path folder) {
        try (FileChannel channel = FileChannel.open(folder)) {
            channel.force(true);
        } catch (IOException unsupported) {
            // Windows and some network file systems cannot open or sync a folder.
        }
    }

    private void requireRunning() throws IOException {
        if (discarded) {
            throw new IOException("the program is stopping");
        }
    }

    private synchronized void discard() {
        discarded = true;
        targets.keySet().forEach(file -> file.toFile().delete());
    }

    @Override
    public void close() {
        discard();
        try {
            Runtime.getRuntime().removeShutdownHook(hook);
        } catch (IllegalStateException shuttingDown) {
            // The hook is running, and finds nothing left to do.
        }
    }
}
