package dev.starq.codec;

/** Codes whole numbers from 0 to 2^62 - 2 of any size: the length of the number plus one, in unary, and then its bits. */
final class Counts {
    private static final int LONGEST = 61;

    private final Chances ends = Chances.even(LONGEST + 1, 3);

    long code(Bits bits, long value) {
        int wanted = 63 - Long.numberOfLeadingZeros(value + 1), length = 0;
        while (!ends.code(bits, length, length == wanted)) {
            length++;
            DamagedStreamException.unless(length <= LONGEST, "a number is too long");
        }
        return (1L << length | bits.raw(value + 1, length)) - 1;
    }
}
