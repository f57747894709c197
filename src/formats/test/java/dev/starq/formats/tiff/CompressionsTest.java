package dev.starq.formats.tiff;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.starq.formats.file.BadFileException;
import java.util.HexFormat;
import org.junit.jupiter.api.Test;

/** The examples are those of the TIFF 6.0 specification. */
class CompressionsTest {
    @Test
    void packBitsUnpacksRunsAndLiterals() {
        assertThat(Rows.unpackRuns(HexFormat.of().parseHex("feaa0280002afdaa0380002a22f7aa"), 100))
                .asHexString()
                .isEqualToIgnoringCase("aaaaaa80002aaaaaaaaa80002a22" + "aa".repeat(10));
    }

    @Test
    void lzwKnowsACodeThatIsUsedAsItIsMade() throws BadFileException {
        assertThat(Lzw.decode(nineBitsEach(256, 7, 258, 8, 8, 258, 6, 6, 257), 100))
                .containsExactly(7, 7, 7, 8, 8, 7, 7, 6, 6);
        assertThatThrownBy(() -> Lzw.decode(nineBitsEach(256, 7, 300, 257), 100))
                .hasMessageContaining("damaged");
    }

    private static byte[] nineBitsEach(int... codes) {
        byte[] bytes = new byte[Math.ceilDiv(9 * codes.length, 8)];
        for (int bit = 0; bit < 9 * codes.length; bit++) {
            bytes[bit / 8] |= (byte) ((codes[bit / 9] >> (8 - bit % 9) & 1) << (7 - bit % 8));
        }
        return bytes;
    }
}
