package dev.starq.io.internal.archive;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starq.codec.DamagedStreamException;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;

/** The compact numbers and texts of the wavelet header, written and read. */
final class Fields {
    private Fields() {}

    static final class Writer extends ByteArrayOutputStream {
        /** Codes a count with seven bits to a byte, lowest first. The top bit says that more follow. */
        Writer count(long value) {
            for (; value >>> 7 != 0; value >>>= 7) {
                write((int) value | 0x80);
            }
            write((int) value);
            return this;
        }

        /** With their bytes reversed, round numbers are small counts. */
        Writer numbers(double... values) {
            for (double value : values) {
                count(Long.reverseBytes(Double.doubleToRawLongBits(value)));
            }
            return this;
        }

        Writer bytes(byte[] bytes) {
            count(bytes.length).writeBytes(bytes);
            return this;
        }

        Writer text(String text) {
            return bytes(text.getBytes(UTF_8));
        }
    }

    record Reader(ByteBuffer in) {
        int count(int least, int most) {
            long value = bits();
            DamagedStreamException.unless(value >= least && value <= most, "a size in its header is out of range");
            return (int) value;
        }

        double number() {
            double value = Double.longBitsToDouble(Long.reverseBytes(bits()));
            DamagedStreamException.unless(Double.isFinite(value), "a number in its header is not finite");
            return value;
        }

        byte[] bytes() {
            int length = count(0, Integer.MAX_VALUE);
            DamagedStreamException.unless(length <= in.remaining(), "its header ends early");
            byte[] bytes = new byte[length];
            in.get(bytes);
            return bytes;
        }

        String text() {
            return new String(bytes(), UTF_8);
        }

        private long bits() {
            long value = 0;
            for (int shift = 0; ; shift += 7) {
                DamagedStreamException.unless(in.hasRemaining() && shift < Long.SIZE, "its header ends early");
                byte next = in.get();
                value |= (next & 0x7fL) << shift;
                if (next >= 0) {
                    return value;
                }
            }
        }
    }
}
