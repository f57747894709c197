package dev.starq.codec;

import java.util.Arrays;
import java.util.List;

/** Codes planes of one size, each after those before it. Planes and bands without a number cost one flag. */
final class PlaneCoder {
    private final Bits bits;
    private final Quantiser quantiser;
    private final BandCoder numbers;
    private final List<Subband> bands;
    private final int rows;
    private final Chances planeFlags = Chances.even(2, 2), bandFlags = Chances.even(8, 3);
    private final boolean[] wanted;
    private boolean wasEmpty;
    private int coded;

    PlaneCoder(Bits bits, Quantiser quantiser, BandCoder numbers, List<Subband> bands, int rows) {
        this.bits = bits;
        this.quantiser = quantiser;
        this.numbers = numbers;
        this.bands = bands;
        this.rows = rows;
        wanted = new boolean[bands.size()];
    }

    /** Tells the decoder that the next plane is empty. */
    void skip() {
        flag(false);
    }

    /** Replaces a plane by what the decoder gets, or returns false if that is all zero. A decoder may pass anything. */
    boolean code(double[] plane) {
        boolean any = false;
        for (int b = 0; b < wanted.length && bits instanceof RangeEncoder; b++) {
            wanted[b] = quantiser.pays(bands.get(b), plane, rows);
            any |= wanted[b];
        }
        if (!flag(any)) {
            return false;
        }
        numbers.beginPlane();
        boolean lastEmpty = false;
        for (int b = 0; b < wanted.length; b++) {
            Subband band = bands.get(b);
            band.advance(coded);
            int context = (band.wasEmpty ? 1 : 0)
                    + (lastEmpty ? 2 : 0)
                    + (band.parent != null && band.parent.wasEmpty ? 4 : 0);
            lastEmpty = !bandFlags.code(bits, context, wanted[b]);
            band.wasEmpty = lastEmpty;
            if (lastEmpty) {
                clear(band, plane);
            } else {
                numbers.code(band, plane, rows);
            }
        }
        coded++;
        return true;
    }

    private boolean flag(boolean any) {
        wasEmpty = !planeFlags.code(bits, wasEmpty ? 1 : 0, any);
        return !wasEmpty;
    }

    private void clear(Subband band, double[] plane) {
        band.clear();
        for (int j = 0, at = band.row + band.column * rows; j < band.columns; j++, at += rows) {
            Arrays.fill(plane, at, at + band.rows, 0);
        }
    }
}
