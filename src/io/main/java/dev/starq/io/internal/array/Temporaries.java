package dev.starq.io.internal.array;

import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;

/** The temporary files of one write. They go away when it ends, and on Ctrl-C, which runs no finally block. */
final class Temporaries implements Closeable {

    /** From each temporary name to the final one. */
    private final Map<Path, Path> targets = new LinkedHashMap<>();

    private final Thread hook = new Thread(this::discard);
    private boolean discarded;

    Temporaries() {
        Runtime.getRuntime().addShutdownHook(hook);
    }

    synchronized FileChannel create(Path target) throws IOException {
        requireRunning();
        Path temporary = target.resolveSibling(
                ".starq-" + Long.toHexString(ThreadLocalRandom.current().nextLong()) + ".tmp");
        FileChannel file = FileChannel.open(temporary, CREATE_NEW, WRITE);
        targets.put(temporary, target);
        return file;
    }

    /** The hook waits for this, so Ctrl-C cannot part files that belong together. */
    synchronized void renameAll() throws IOException {
        requireRunning();
        for (Map.Entry<Path, Path> rename : targets.entrySet()) {
            Files.move(rename.getKey(), rename.getValue(), StandardCopyOption.ATOMIC_MOVE);
        }
        targets.clear();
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
