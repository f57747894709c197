package dev.starq.io;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starq.io.internal.local.MachineMemory;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MachineMemoryTest {

    @ParameterizedTest
    @CsvSource({
        "0::/a/b, a, memory.max, memory.current, ''",
        "4:memory:/a/b, memory/a, memory.limit_in_bytes, memory.usage_in_bytes, total_"
    })
    void whatAContainerUsesCountsButNotItsCache(
            String membership, String group, String limit, String usage, String prefix, @TempDir Path root)
            throws IOException {
        Files.writeString(Files.createDirectories(root.resolve("proc/self")).resolve("cgroup"), membership + "\n");
        Path parent = Files.createDirectories(root.resolve("sys/fs/cgroup").resolve(group));
        Files.writeString(Files.createDirectory(parent.resolve("b")).resolve(limit), "max\n");
        Files.writeString(parent.resolve(limit), "1000\n");
        Files.writeString(parent.resolve(usage), "700\n");
        Files.writeString(parent.resolve("memory.stat"), prefix + "inactive_file 150\n" + prefix + "active_file 50\n");

        assertThat(MachineMemory.leftInGroups(root)).isEqualTo(1000 - 700 + 200);
    }
}
