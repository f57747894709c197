package dev.starq.formats.tiff;

import dev.starq.formats.file.BadFileException;
import java.util.Arrays;

/** TIFF's LZW: codes of 9 to 12 bits, highest bit first, which grow one code early. */
final class Lzw {
    private static final int CLEAR = 256, END = 257, FIRST = 258, CODES = 1 << 12;

    private Lzw() {}

    static byte[] decode(byte[] in, int most) throws BadFileException {
        if (in.length > 1 && in[0] == 0 && (in[1] & 1) == 1) {
            throw new BadFileException(
                    "the LZW of TIFF files before revision 6 is not read; convert it with: tiffcp -c zip");
        }
        byte[] out = new byte[(int) Math.min(most, (long) CODES * in.length)];
        // The string of a code is a range of the output: the one before it, and one more byte.
        int[] starts = new int[CODES], lengths = new int[CODES];
        int written = 0, next = FIRST, width = 9, previous = 0, held = 0, available = 0;
        for (int at = 0; written < out.length; ) {
            for (; available < width && at < in.length; available += Byte.SIZE) {
                held = held << Byte.SIZE | (in[at++] & 0xff);
            }
            available -= width;
            int code = available < 0 ? END : held >>> available & ((1 << width) - 1);
            if (code == END) {
                break;
            }
            if (code == CLEAR) {
                next = FIRST;
                width = 9;
                previous = 0;
                continue;
            }
            if (previous > 0 && next < CODES) {
                starts[next] = written - previous;
                lengths[next++] = previous + 1;
                width += next == (1 << width) - 1 && width < 12 ? 1 : 0;
            }
            if (code >= next) {
                throw new BadFileException("the LZW data is damaged");
            }
            previous = code < CLEAR ? 1 : Math.min(lengths[code], out.length - written);
            if (code < CLEAR) {
                out[written] = (byte) code;
            }
            // Byte by byte, since the newest string ends with the byte that it starts with.
            for (int i = 0, from = starts[code]; code >= FIRST && i < previous; i++) {
                out[written + i] = out[from + i];
            }
            written += previous;
        }
        return written == out.length ? out : Arrays.copyOf(out, written);
    }
}
