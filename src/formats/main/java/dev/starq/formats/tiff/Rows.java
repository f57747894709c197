package dev.starq.formats.tiff;

import static java.nio.ByteOrder.BIG_ENDIAN;
import static java.nio.ByteOrder.LITTLE_ENDIAN;

import dev.starq.formats.file.BadFileException;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** Undoes what TIFF does to the rows of a strip or tile before it compresses them. */
final class Rows {
    private Rows() {}

    /** Undoes PackBits, which is a count and then so many bytes or one to repeat. */
    static byte[] unpackRuns(byte[] in, int most) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        for (int at = 0; at + 1 < in.length && out.size() < most; ) {
            int count = in[at++];
            if (count >= 0) {
                out.write(in, at, Math.min(count + 1, in.length - at));
                at += count + 1;
            } else if (count != Byte.MIN_VALUE) {
                byte[] run = new byte[1 - count];
                Arrays.fill(run, in[at++]);
                out.writeBytes(run);
            }
        }
        return out.toByteArray();
    }

    /** Undoes predictor 2: each sample was stored as its difference from the one to its left. */
    static void addUp(byte[] rows, TiffSamples samples) {
        ByteBuffer data = ByteBuffer.wrap(rows).order(samples.order());
        int size = samples.part().bytes(), pixel = size * samples.interleaved(), length = (int) samples.rowBytes();
        for (int row = 0; row < rows.length; row += length) {
            for (int at = row + pixel, end = Math.min(row + length, rows.length - size + 1); at < end; at += size) {
                switch (size) {
                    case 1 -> data.put(at, (byte) (rows[at] + rows[at - pixel]));
                    case 2 -> data.putShort(at, (short) (data.getShort(at) + data.getShort(at - pixel)));
                    case 4 -> data.putInt(at, data.getInt(at) + data.getInt(at - pixel));
                    default -> data.putLong(at, data.getLong(at) + data.getLong(at - pixel));
                }
            }
        }
    }

    /** Undoes predictor 3: a row holds the highest bytes of all its samples, then the next, each as a difference. */
    static void addUpFloats(byte[] rows, TiffSamples samples) throws BadFileException {
        int size = samples.part().bytes(),
                length = (int) samples.rowBytes(),
                count = length / size,
                step = samples.interleaved();
        if (rows.length % length != 0) {
            throw new BadFileException("the TIFF is damaged: a strip or tile ends within a row");
        }
        for (int row = 0; row < rows.length; row += length) {
            byte[] planes = Arrays.copyOfRange(rows, row, row + length);
            for (int at = step; at < length; at++) {
                planes[at] = (byte) (planes[at] + planes[at - step]);
            }
            for (int plane = 0; plane < size; plane++) {
                int first = row + (samples.order().equals(BIG_ENDIAN) ? plane : size - 1 - plane);
                for (int i = 0; i < count; i++) {
                    rows[first + i * size] = planes[plane * count + i];
                }
            }
        }
    }

    /** Gives each sample of an odd width, stored highest bit first, the room of its type. */
    static byte[] widen(byte[] rows, TiffSamples samples) {
        int bits = samples.bits(),
                length = (int) samples.rowBytes(),
                count = samples.chunkWidth() * samples.interleaved(),
                size = samples.part().bytes();
        int height = Math.min(rows.length / length, samples.chunkHeight());
        ByteBuffer out = ByteBuffer.allocate(height * count * size).order(samples.order());
        for (int row = 0; row < height; row++) {
            long held = 0;
            for (int i = 0, at = row * length, available = 0; i < count; i++) {
                for (; available < bits; available += Byte.SIZE) {
                    held = held << Byte.SIZE | (rows[at++] & 0xff);
                }
                available -= bits;
                int value = (int) (held >>> available & ((1L << bits) - 1));
                switch (size) {
                    case 1 -> out.put((byte) value);
                    case 2 -> out.putShort((short) value);
                    // Three whole bytes follow the order of the file.
                    default ->
                        out.putInt(
                                bits == 24 && samples.order().equals(LITTLE_ENDIAN)
                                        ? Integer.reverseBytes(value) >>> 8
                                        : value);
                }
            }
        }
        return out.array();
    }
}
