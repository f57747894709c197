package dev.starq.io.internal.local;

import dev.starq.formats.file.Claims;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Finds out how much memory this machine or container has left. */
public final class MachineMemory {
    private MachineMemory() {}

    /** Returns the memory that is not in use now. Linux counts in the cache that it would give up; other systems do not tell. */
    public static long available() {
        long kilobytes = number(Path.of("/proc/meminfo"), "MemAvailable:");
        return Math.min(
                Math.min(Claims.total(), kilobytes < 0 ? Long.MAX_VALUE : 1024 * kilobytes),
                leftInGroups(Path.of("/")));
    }

    /** Returns the least room that this process's control group, or one above it, has left: in version 2 or 1 of their files. */
    public static long leftInGroups(Path root) {
        long least = Long.MAX_VALUE;
        for (String line : text(root.resolve("proc/self/cgroup")).lines().toList()) {
            String[] parts = line.split(":", 3);
            boolean unified = parts.length == 3 && parts[1].isEmpty();
            if (!unified && !(parts.length == 3 && parts[1].contains("memory"))) {
                continue;
            }
            Path top = root.resolve(unified ? "sys/fs/cgroup" : "sys/fs/cgroup/memory");
            for (Path group = Path.of(top + parts[2]).normalize();
                    group != null && group.startsWith(top);
                    group = group.getParent()) {
                long limit = number(group.resolve(unified ? "memory.max" : "memory.limit_in_bytes"), "");
                if (limit > 0) {
                    long used = number(group.resolve(unified ? "memory.current" : "memory.usage_in_bytes"), "");
                    for (String cache : List.of("active_file", "inactive_file")) {
                        used -= Math.max(0, number(group.resolve("memory.stat"), (unified ? "" : "total_") + cache));
                    }
                    least = Math.min(least, Math.max(1, limit - Math.max(0, used)));
                }
            }
        }
        return least;
    }

    /** Returns the number after a key at the start of a line; -1 if there is none. */
    private static long number(Path file, String key) {
        Matcher line = Pattern.compile("(?m)^" + key + "\\s*(\\d{1,18})\\b").matcher(text(file));
        return line.find() ? Long.parseLong(line.group(1)) : -1;
    }

    private static String text(Path file) {
        try {
            return Files.readString(file);
        } catch (IOException absent) {
            return "";
        }
    }
}
