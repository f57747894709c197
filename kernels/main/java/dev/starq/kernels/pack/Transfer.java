package dev.starq.kernels.pack;

import dev.starq.kernels.Batch;
import dev.starq.kernels.View;
import dev.starq.kernels.Workspace;
import dev.starq.kernels.jit.Gate;
import dev.starq.kernels.jit.Workload;

/** Copies between views of one shape. On the way it transposes, conjugates, widens or rounds, as the two differ. */
public final class Transfer {

    /** The kernels that copy. A copy never waits for them. */
    public static final Workload KERNELS = Workload.of(
            DoubleRuns.KERNEL, FloatRuns.KERNEL, DoubleTransposer.KERNEL, FloatTransposer.KERNEL, Conversion.KERNEL);

    private static final Workspace.Slot<Transfer> SLOT = new Workspace.Slot<>(Transfer::new);

    /** Numbers change their precision in pieces of about so many, which stay in the cache. */
    private static final int PIECE = 8192;

    private final Gate gate;
    private final DoubleStrided doubles;
    private final FloatStrided floats;

    /** The two sides of the calls that name no view. */
    private final View given, array;

    /** The two sides of a change of precision, and the copies of a piece in each precision. */
    private final View singleSide, doubleSide, piece, staged;

    private float[] narrow = new float[0];
    private double[] wide = new double[0];

    private Transfer(Workspace workspace) {
        gate = workspace.gate();
        doubles = new DoubleStrided(gate);
        floats = new FloatStrided(gate);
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

    /** Unless the layouts are alike, it goes through arrays a piece at a time, and changes the layout in single precision, where that moves half the bytes. */
    private void convert(View from, View to) {
        boolean widening = from.element().isSingle();
        View single = singleSide.of(widening ? from : to), other = doubleSide.of(widening ? to : from);
        if (other.isByRows()) {
            single.transpose();
            other.transpose();
        }
        boolean alike = single.hasContiguousColumns()
                && other.hasContiguousColumns()
                && single.isConjugated() == other.isConjugated();
        if (alike && Conversion.copy(gate, single, other, widening)) {
            return;
        }
        boolean inPlace = other.memory() instanceof double[] && other.hasContiguousColumns() && !other.isConjugated();
        long cols = other.cols(), width = Math.max(32, PIECE * cols / other.numbers());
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
            Conversion.copy(gate, piece, inPlace ? other : packed(wide, other, staged), widening);
            if (!widening) {
                floats.copy(piece, single);
            } else if (!inPlace) {
                doubles.copy(staged, other);
            }
        }
    }

    private static View packed(double[] values, View shape, View view) {
        return view.on(values, shape.element().wide(), 0).shaped(shape.rows(), shape.cols(), shape.count());
    }
}
