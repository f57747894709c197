package dev.starq.codec;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A rectangle of a plane whose numbers are alike, and what has been coded there in this plane and in earlier ones. */
final class Subband {
    /** Cells around the band, so that every cell has neighbours. */
    static final int MARGIN = 2;

    /** The share of the newest plane in {@link #history}. */
    private static final float NEWEST = 0.125f;

    /** Keeps running means away from subnormal floats, which are slow. */
    static final float TINY = 0x1p-20f;

    final int row, column, rows, columns, pitch;

    /** 1 if it holds details down the columns, plus 2 if along the rows. */
    final int orientation;

    /** The band of the same orientation one level coarser, and the one before it on its own level. */
    final @Nullable Subband parent, sibling;

    /** Magnitudes in this plane, in the one before, and their running mean over the earlier ones. */
    float[] current, previous;

    final float[] history;

    /** For each cell, 0 for zero, 1 for a positive and 2 for a negative number. Cells not yet coded hold those of the plane before. */
    final byte[] signs;

    /** The mean magnitude in the plane that was coded last, and whether that had no number but zero. */
    float mean;

    boolean wasEmpty;

    private Subband(
            int row,
            int column,
            int rows,
            int columns,
            int orientation,
            @Nullable Subband parent,
            @Nullable Subband sibling) {
        this.row = row;
        this.column = column;
        this.rows = rows;
        this.columns = columns;
        this.orientation = orientation;
        this.parent = parent;
        this.sibling = sibling;
        pitch = rows + MARGIN + 1;
        current = new float[pitch * (columns + MARGIN + 1)];
        previous = new float[current.length];
        history = new float[current.length];
        signs = new byte[current.length];
    }

    static List<Subband> whole(int rows, int columns) {
        return List.of(new Subband(0, 0, rows, columns, 0, null, null));
    }

    /** Returns the bands that {@link Wavelet} leaves in a plane, coarsest first. */
    static List<Subband> ofWavelet(int rows, int columns) {
        if (rows == 1 && columns == 1) {
            return new ArrayList<>(whole(1, 1));
        }
        int lowRows = Wavelet.half(rows), lowColumns = Wavelet.half(columns);
        List<Subband> bands = ofWavelet(lowRows, lowColumns);
        Subband sibling = null;
        for (int orientation = 1; orientation <= 3; orientation++) {
            int row = orientation == 2 ? 0 : lowRows, column = orientation == 1 ? 0 : lowColumns;
            int height = orientation == 2 ? lowRows : rows - row,
                    width = orientation == 1 ? lowColumns : columns - column;
            if (height > 0 && width > 0) {
                sibling = new Subband(row, column, height, width, orientation, last(bands, orientation), sibling);
                bands.add(sibling);
            }
        }
        return bands;
    }

    private static @Nullable Subband last(List<Subband> bands, int orientation) {
        return bands.reversed().stream()
                .filter(band -> band.orientation == orientation)
                .findFirst()
                .orElse(null);
    }

    /** Returns the place of the first cell of a column in the arrays. */
    int start(int j) {
        return (j + MARGIN) * pitch + MARGIN;
    }

    /** Moves on to the next plane. */
    void advance(int plane) {
        float share = Math.max(NEWEST, 1f / Math.max(1, plane));
        for (int at = 0; at < history.length; at++) {
            history[at] += share * (current[at] + TINY - history[at]);
        }
        float[] spare = previous;
        previous = current;
        current = spare;
    }

    void clear() {
        Arrays.fill(current, 0);
        Arrays.fill(signs, (byte) 0);
        mean = 0;
    }
}
