package dev.starq.formats.hdf5;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Random;
import org.junit.jupiter.api.Test;

class ChecksumsTest {
    @Test
    void lookup3GivesItsAuthorsTestValue() {
        assertThat(Checksums.lookup3("Four score and seven years ago".getBytes(StandardCharsets.US_ASCII)))
                .isEqualTo(0x17770551);
    }

    @Test
    void fletcher32IsTwoSumsModulo65535() {
        byte[] bytes = new byte[1000];
        new Random(1).nextBytes(bytes);
        long sum = 0, weighted = 0;
        for (int at = 0; at < bytes.length; at += 2) {
            sum += ByteBuffer.wrap(bytes).getChar(at);
            weighted += sum;
        }
        assertThat(Checksums.fletcher32(bytes, bytes.length)).isEqualTo((int) (weighted % 65535 << 16 | sum % 65535));
    }
}
