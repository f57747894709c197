package dev.starq.kernels.pack;

import dev.starq.kernels.Batch;
import dev.starq.kernels.View;
import dev.starq.kernels.Workspace;
import dev.starq.kernels.jit.Workload;

/** Copies between views of one shape. On the way it transposes, conjugates, widens or rounds, as the two differ. */
public final class Transfer {

    /** The kernels that copy. A copy never waits for them. */
    public static final Workload KERNELS =
            Workload.of(DoubleRuns.KERNEL, FloatRuns.KERNEL, DoubleTransposer.KERNEL, FloatTransposer.KERNEL);

    private static final Workspace.Slot<Transfer> SLOT = new Workspace.Slot<>(Transfer::new);

    /** Numbers change their precision in pieces of about so many, which stay in the cache. */
    private static final int PIECE = 8192;

    private final DoubleStrided doubles;
    private final FloatStrided floats;

    /** The two sides of the calls that name no view. */
    private final View given, array;

    /** The two sides of a change of precision, and the copies of a piece in each precision. */
    private final View singleSide, doubleSide, piece, staged;

    private float[] narrow = new float[0];
    private double[] wide = new double[0];

    private Transfer(Workspace workspace) {
        doubles = new DoubleStrided(workspace.gate());
        floats = new FloatStrided(workspace.gate());
        given = workspace.newView();
        array = workspace.newView();
        singleSide = workspace.newView();
        doubleSide = workspace.newView();
        piece = workspace.newView();
        staged = workspace.newView();
    }

    public static Transfer of(Workspace workspace) {
        return workspace.scratch(SLOT);
    }

    /** Returns a view of a batch to cut and pass to this transfer. It is the same one in every call. */
    public View view(Batch batch) {
        return given.of(batch);
    }

    public View view(View other) {
        return given.of(other);
    }

    /** Returns a view of a scratch matrix to cut and pass to this transfer. */
    public View view(Dense matrix) {
        return matrix.show(given);
    }

    /** Gives a scratch matrix the shape and the entries of one slice. */
    public Dense read(View from, Dense to) {
        copy(from, to.reshape(from.rows(), from.cols()).show(array));
        return to;
    }

    /** Copies one slice into a scratch matrix, from a row and a column on. */
    public void read(View from, Dense to, int row, int col) {
        copy(from, to.show(array).rows(row, row + from.rows()).columns(col, col + from.cols()));
    }

    /** Fills one slice from the leading rows of a scratch matrix, from a column on. */
    public void write(Dense from, int col, View to) {
        copy(from.show(array).rows(0, to.rows()).columns(col, col + to.cols()), to);
    }

    /** Copies to the start of an array, in column-major order without gaps. Returns how many numbers that is. */
    public int read(View from, double[] to) {
        copy(from, packed(to, from, array));
        return (int) from.numbers();
    }

    public void write(double[] from, View to) {
        copy(packed(from, to, array), to);
    }

    public void copy(View from, View to) {
        if (from.numbers() == 0) {
            return;
        }
        if (from.element().isSingle() != to.element().isSingle()) {
            convert(from, to);
        } else if (from.element().isSingle()) {
            floats.copy(from, to);
        } else {
            doubles.copy(from, to);
        }
    }

    /** It goes through arrays a piece at a time, and changes the layout in single precision, where that moves half the bytes. */
    private void convert(View from, View to) {
        boolean widening = from.element().isSingle();
        View single = singleSide.of(widening ? from : to), other = doubleSide.of(widening ? to : from);
        if (other.isByRows()) {
            single.transpose();
            other.transpose();
        }

        boolean inPlace = other.memory() instanceof double[] && other.hasContiguousColumns() && !other.isConjugated();
        long cols = other.cols(),
                width = Math.max(single.hasContiguousColumns() ? 1 : 32, PIECE * cols / other.numbers());
        for (long col = 0; col < cols; col += single.cols()) {
            // Each piece starts where the last one has ended.
            long start = col == 0 ? 0 : width, end = start + Math.min(width, cols - col);
            int numbers = (int) other.columns(start, end).numbers();
            narrow = narrow.length < numbers ? new float[numbers] : narrow;
            wide = !inPlace && wide.length < numbers ? new double[numbers] : wide;
            piece.on(narrow, single.columns(start, end).element(), 0).shaped(other.rows(), other.cols(), other.count());
            if (widening) {
                floats.copy(single, piece);
            } else if (!inPlace) {
                doubles.copy(other, packed(wide, other, staged));
            }
            cast(narrow, inPlace ? other : packed(wide, other, staged), widening);
            if (!widening) {
                floats.copy(piece, single);
            } else if (!inPlace) {
                doubles.copy(staged, other);
            }
        }
    }

    /** Widens floats without gaps into contiguous columns of an array, or rounds those into them. */
    private static void cast(float[] singles, View columns, boolean widening) {
        double[] wide = (double[]) columns.memory();
        int length = (int) (columns.isPacked() ? columns.numbers() : columns.rows() * columns.parts());
        for (int at = 0, col = 0; at < columns.numbers(); at += length, col++) {
            int top = (int) columns.at(0, col % columns.cols(), col / columns.cols());
            for (int i = 0; widening && i < length; i++) {
                wide[top + i] = singles[at + i];
            }
            for (int i = 0; !widening && i < length; i++) {
                singles[at + i] = (float) wide[top + i];
            }
        }
    }

    private static View packed(double[] values, View shape, View view) {
        return view.on(values, shape.element().wide(), 0).shaped(shape.rows(), shape.cols(), shape.count());
    }
}
