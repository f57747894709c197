package dev.starq.codec;

import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** Exact values for the few cells that the layers leave wrong, such as one that came out as the nodata value. */
final class Patches {
    private Patches() {}

    /** Cells are numbered through the planes. */
    static byte[] encode(BitSet wrong, Tile source, Tile tile, boolean whole) {
        RangeEncoder bits = new RangeEncoder();
        code(bits, wrong, source, tile, whole);
        return bits.finish();
    }

    static void apply(byte[] bytes, int from, int end, Tile tile, boolean whole) {
        RangeDecoder bits = new RangeDecoder(bytes, from, end);
        code(bits, null, tile, tile, whole);
        bits.finish();
    }

    /** Only a decoder, which knows no wrong cells, changes the tile. */
    private static void code(Bits bits, @Nullable BitSet wrong, Tile source, Tile tile, boolean whole) {
        Counts gaps = new Counts(), changes = new Counts();
        long cells = (long) tile.area() * tile.planes().length, next = 0;
        for (long left = new Counts().code(bits, wrong == null ? 0 : wrong.cardinality()); left > 0; left--) {
            long cell = next + gaps.code(bits, wrong == null ? 0 : wrong.nextSetBit((int) next) - next);
            DamagedStreamException.unless(cell < cells, "a patch lies outside its tile");
            int k = (int) (cell / tile.area()), at = (int) (cell % tile.area());
            double exact = source.planes()[k][at], decoded = tile.planes()[k][at];
            if (whole) {
                long change = (long) exact - (long) decoded, folded = changes.code(bits, change << 1 ^ change >> 63);
                exact = (double) ((long) decoded + (folded >>> 1 ^ -(folded & 1)));
            } else {
                exact = Double.longBitsToDouble(bits.raw(Double.doubleToRawLongBits(exact), Long.SIZE));
            }
            tile.planes()[k][at] = wrong == null ? exact : decoded;
            next = cell + 1;
        }
    }
}
