package dev.starq.codec;

/** What the residual layer takes for a cell before it corrects it. The order is that of the stream. */
public enum Prediction {
    /** What the lossy layer gave. */
    LOSSY,
    /** The same cell in the slice before. */
    SLICE,
    /** The median of the cell above, the one to the left, and the plane through them and the one between. */
    NEIGHBOURS,
    /** The same cell in the slice before, plus that median of the changes since then. */
    CHANGES;

    /** Needs the cells of {@code plane} before {@code at} decoded. */
    double of(double[] plane, double[] before, int at, int row, int rows) {
        if (this == LOSSY || this == SLICE) {
            return this == LOSSY ? plane[at] : before[at];
        }
        double above = row == 0 ? 0 : term(plane, before, at - 1),
                left = at < rows ? 0 : term(plane, before, at - rows);
        double between = row == 0 || at < rows ? 0 : term(plane, before, at - rows - 1);
        double median = Math.max(Math.min(above, left), Math.min(Math.max(above, left), above + left - between));
        return this == CHANGES ? before[at] + median : median;
    }

    private double term(double[] plane, double[] before, int at) {
        return this == CHANGES ? plane[at] - before[at] : plane[at];
    }
}
