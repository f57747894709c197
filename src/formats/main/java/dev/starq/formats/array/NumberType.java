package dev.starq.formats.array;

import dev.starq.ElementType;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** A type of number in a file. In memory each becomes one double, or two if it is complex. */
public enum NumberType {
    BOOL('b', 1),
    INT8('i', 1),
    UINT8('u', 1),
    INT16('i', 2),
    UINT16('u', 2),
    INT32('i', 4),
    UINT32('u', 4),
    INT64('i', 8),
    UINT64('u', 8),
    FLOAT16('f', 2),
    FLOAT32('f', 4),
    FLOAT64('f', 8),
    COMPLEX64('c', 8),
    COMPLEX128('c', 16);

    private final char kind;
    private final int bytes;

    NumberType(char kind, int bytes) {
        this.kind = kind;
        this.bytes = bytes;
    }

    public static NumberType of(ElementType type) {
        NumberType real = type.real() == ElementType.FLOAT32 ? FLOAT32 : FLOAT64;
        return type.isComplex() ? real.complex() : real;
    }

    public ElementType inMemory() {
        return isComplex() ? ElementType.COMPLEX128 : ElementType.FLOAT64;
    }

    public boolean hasNan() {
        return kind == 'f' || kind == 'c';
    }

    public int bytes() {
        return bytes;
    }

    /** Returns NumPy's name without the byte order, such as {@code f8}. */
    public String code() {
        return kind + Integer.toString(bytes);
    }

    public boolean isComplex() {
        return kind == 'c';
    }

    public int parts() {
        return isComplex() ? 2 : 1;
    }

    /** Returns the type of one part. */
    public NumberType real() {
        return this == COMPLEX64 ? FLOAT32 : this == COMPLEX128 ? FLOAT64 : this;
    }

    /** Returns the complex type that holds numbers of this one. */
    public NumberType complex() {
        return real() == FLOAT32 ? COMPLEX64 : COMPLEX128;
    }

    /** Writes {@code count} parts. Integers are rounded, and clamped to their range. */
    public void encode(double[] in, int count, ByteBuffer out) {
        if (real() == FLOAT64) {
            out.asDoubleBuffer().put(in, 0, count);
            return;
        }
        if (real() == FLOAT32) {
            float[] singles = new float[count];
            for (int i = 0; i < count; i++) {
                singles[i] = (float) in[i];
            }
            out.asFloatBuffer().put(singles);
            return;
        }
        if (!hasNan() && this != BOOL && bytes <= Short.BYTES) {
            encodeNarrow(in, count, out);
            return;
        }
        NumberType part = real();
        for (int i = 0; i < count; i++) {
            part.put(in[i], out);
        }
    }

    /** Encodes the commonest outputs, without a switch for each number. */
    private void encodeNarrow(double[] in, int count, ByteBuffer out) {
        double least = nearest(Integer.MIN_VALUE), most = nearest(Integer.MAX_VALUE);
        short[] numbers = new short[count];
        for (int i = 0; i < count; i++) {
            double value = in[i] < least ? least : in[i] > most ? most : in[i];
            // The sum is rounded to a whole number, whose bits end its mantissa. That is quicker than a cast.
            numbers[i] = Double.isNaN(value) ? 0 : (short) Double.doubleToRawLongBits(value + 0x1.8p52);
        }
        if (bytes == Short.BYTES) {
            out.asShortBuffer().put(numbers);
            return;
        }
        byte[] narrow = new byte[count];
        for (int i = 0; i < count; i++) {
            narrow[i] = (byte) numbers[i];
        }
        out.put(narrow);
    }

    private ByteBuffer put(double value, ByteBuffer out) {
        long whole = (long) Math.rint(value);
        return switch (this) {
            case BOOL -> out.put((byte) (value >= 0.5 ? 1 : 0));

            case INT32 -> out.putInt(Math.clamp(whole, Integer.MIN_VALUE, Integer.MAX_VALUE));
            case UINT32 -> out.putInt((int) Math.clamp(whole, 0, 0xffffffffL));
            case INT64 -> out.putLong(whole);
            case UINT64 -> out.putLong(value < 0x1p63 ? Math.max(0, whole) : (long) (value - 0x1p63) | Long.MIN_VALUE);
            case FLOAT16 -> out.putShort(Float.floatToFloat16((float) value));

            default -> throw new AssertionError(this + " has a loop of its own");
        };
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }

    /** Returns the type of a {@link #code}. */
    public static Optional<NumberType> ofCode(String code) {
        return Arrays.stream(values()).filter(type -> type.code().equals(code)).findFirst();
    }

    /** Returns the number under which a table of a format lists this type. */
    public int codeIn(Map<Integer, NumberType> table) {
        return table.entrySet().stream()
                .filter(entry -> entry.getValue() == this)
                .findFirst()
                .orElseThrow()
                .getKey();
    }

    public boolean isUnsigned() {
        return kind == 'u' || kind == 'b';
    }

    /** Returns the distance between floats of this type at a magnitude. Whole numbers count as doubles. */
    public double spacing(double magnitude) {
        return switch (real()) {
            case FLOAT16 -> Math.max(0x1p-24, 0x1p13 * Math.ulp((float) magnitude));
            case FLOAT32 -> Math.ulp((float) magnitude);
            default -> Math.ulp(magnitude);
        };
    }

    /** Returns what a value becomes when it is written in this type. */
    public double nearest(double value) {
        double half = Math.scalb(1.0, Byte.SIZE * bytes - 1);
        return switch (real()) {
            case FLOAT64 -> value;
            case FLOAT32 -> (float) value;
            case FLOAT16 -> Float.float16ToFloat(Float.floatToFloat16((float) value));
            case BOOL -> value >= 0.5 ? 1 : 0;
            default ->
                isUnsigned()
                        ? Math.clamp(Math.rint(value), 0, 2 * half - 1)
                        : Math.clamp(Math.rint(value), -half, half - 1);
        };
    }

    /** Decodes all parts that remain in a buffer. */
    public double[] decode(ByteBuffer in) {
        double[] parts = new double[in.remaining() / real().bytes];
        Decoder decoder = new Decoder(this, parts.length);
        decoder.load(in, parts.length);
        decoder.gather(0, 1, parts, parts.length);
        return parts;
    }

    public byte[] encode(double[] parts, ByteOrder order) {
        byte[] out = new byte[parts.length * real().bytes];
        encode(parts, parts.length, ByteBuffer.wrap(out).order(order));
        return out;
    }
}
