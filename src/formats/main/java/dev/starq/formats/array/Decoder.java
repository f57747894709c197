package dev.starq.formats.array;

import java.nio.ByteBuffer;

/**
 * Turns stored numbers into doubles, in any order. One bulk copy puts them into an array of their own width, since a
 * loop over a plain array is fast long before the JIT compiler has finished with it.
 */
public final class Decoder {

    private final NumberType part;
    private final byte[] bytes;
    private final short[] shorts;
    private final int[] ints;
    private final long[] longs;

    /** Makes a decoder for up to {@code capacity} parts of a type at a time. */
    public Decoder(NumberType type, int capacity) {
        part = type.real();
        bytes = new byte[part.bytes() == Byte.BYTES ? capacity : 0];
        shorts = new short[part.bytes() == Short.BYTES ? capacity : 0];
        ints = new int[part.bytes() == Integer.BYTES ? capacity : 0];
        longs = new long[part.bytes() == Long.BYTES ? capacity : 0];
    }

    /** Takes the next {@code count} parts, in the buffer's byte order. */
    public void load(ByteBuffer in, int count) {
        switch (part.bytes()) {
            case Byte.BYTES -> in.get(bytes, 0, count);
            case Short.BYTES -> in.asShortBuffer().get(shorts, 0, count);
            case Integer.BYTES -> in.asIntBuffer().get(ints, 0, count);
            default -> in.asLongBuffer().get(longs, 0, count);
        }
    }

    /** Sets the start of {@code out} to {@code count} of the loaded parts, {@code step} apart from {@code first} on. */
    public void gather(int first, int step, double[] out, int count) {
        switch (part) {
            case INT8 -> gather(bytes, -1, first, step, out, count);
            case UINT8 -> gather(bytes, 0xff, first, step, out, count);
            case INT16 -> gather(shorts, -1, first, step, out, count);
            case UINT16 -> gather(shorts, 0xffff, first, step, out, count);
            case FLOAT32 -> gatherFloats(ints, first, step, out, count);
            case FLOAT64 -> gatherDoubles(longs, first, step, out, count);
            default -> {
                for (int i = 0; i < count; i++) {
                    out[i] = rare(first + i * step);
                }
            }
        }
    }

    private static void gather(byte[] in, int mask, int first, int step, double[] out, int count) {
        for (int i = 0, at = first; i < count; i++, at += step) {
            out[i] = in[at] & mask;
        }
    }

    private static void gather(short[] in, int mask, int first, int step, double[] out, int count) {
        if (first == 0 && step == 1) {
            gatherRun(in, mask, out, count);
            return;
        }
        for (int i = 0, at = first; i < count; i++, at += step) {
            out[i] = in[at] & mask;
        }
    }

    /** C2 turns a loop without a step into vector code. */
    private static void gatherRun(short[] in, int mask, double[] out, int count) {
        for (int i = 0; i < count; i++) {
            out[i] = in[i] & mask;
        }
    }

    private static void gatherFloats(int[] in, int first, int step, double[] out, int count) {
        for (int i = 0, at = first; i < count; i++, at += step) {
            out[i] = Float.intBitsToFloat(in[at]);
        }
    }

    private static void gatherDoubles(long[] in, int first, int step, double[] out, int count) {
        for (int i = 0, at = first; i < count; i++, at += step) {
            out[i] = Double.longBitsToDouble(in[at]);
        }
    }

    /** The types that large arrays seldom have share one slower loop. */
    private double rare(int at) {
        return switch (part) {
            case BOOL -> bytes[at] == 0 ? 0 : 1;
            case INT32 -> ints[at];
            case UINT32 -> (double) Integer.toUnsignedLong(ints[at]);
            case INT64 -> (double) longs[at];
            case UINT64 -> unsigned(longs[at]);
            case FLOAT16 -> Float.float16ToFloat(shorts[at]);
            default -> throw new AssertionError(part);
        };
    }

    private static double unsigned(long bits) {
        return bits >= 0 ? (double) bits : (double) (bits >>> 1 | (bits & 1)) * 2;
    }
}
