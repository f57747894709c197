package dev.starq.io;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starq.io.internal.block.SerialMemory;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.lang.foreign.MemorySegment;
import java.lang.management.BufferPoolMXBean;
import java.lang.management.ManagementFactory;
import java.lang.ref.Reference;
import java.util.Random;
import org.junit.jupiter.api.Test;

class SerialMemoryTest {
    /** The JVM counts direct memory against MaxDirectMemorySize, which an executor does not raise. */
    @Test
    void aReceivedCopyIsNoDirectMemory() throws IOException, ClassNotFoundException {
        byte[] content = new byte[1 << 24];
        new Random(1).nextBytes(content);
        ByteArrayOutputStream wire = new ByteArrayOutputStream();
        try (ObjectOutputStream out = new ObjectOutputStream(wire)) {
            out.writeObject(new SerialMemory(MemorySegment.ofArray(content)));
        }
        long before = directBytes();
        SerialMemory copy =
                (SerialMemory) new ObjectInputStream(new ByteArrayInputStream(wire.toByteArray())).readObject();
        try {
            assertThat(directBytes() - before).isLessThan(content.length);
            assertThat(copy.memory().mismatch(MemorySegment.ofArray(content))).isEqualTo(-1);
        } finally {
            Reference.reachabilityFence(copy);
        }
    }

    private static long directBytes() {
        return ManagementFactory.getPlatformMXBeans(BufferPoolMXBean.class).stream()
                .mapToLong(BufferPoolMXBean::getMemoryUsed)
                .sum();
    }
}
