package dev.starq.codec;

/** The reading side of {@link Bits}. */
final class RangeDecoder extends Bits {
    /** The zeros that the encoder leaves out at the end. */
    private static final int OMITTED = 3;

    private final byte[] bytes;
    private final int end;
    private int at;
    private long code, range = FULL_RANGE;

    RangeDecoder(byte[] bytes, int from, int end) {
        this.bytes = bytes;
        this.end = end;
        at = from;
        for (int i = 0; i < Integer.BYTES; i++) {
            take();
        }
    }

    @Override
    boolean bit(int chance, boolean ignored) {
        long bound = (range * chance) >>> PRECISION;
        boolean bit = code < bound;
        code -= bit ? 0 : bound;
        range = bit ? bound : range - bound;
        for (; range < LEAST_RANGE; range <<= 8) {
            take();
        }
        return bit;
    }

    void finish() {
        DamagedStreamException.unless(at == end + OMITTED, "bytes are left over");
    }

    private void take() {
        DamagedStreamException.unless(at < end + OMITTED, "it ends early");
        code = code << 8 | (at < end ? bytes[at] & 0xff : 0);
        at++;
    }
}
