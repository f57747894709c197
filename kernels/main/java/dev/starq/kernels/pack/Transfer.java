package dev.starq.kernels.pack;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Element;
import dev.starq.kernels.View;
import dev.starq.kernels.Workspace;
import dev.starq.kernels.jit.Workload;

/**
 * Copies between views of one shape. On the way it transposes, conjugates, widens or
 * rounds, as the two differ.
 */
public final class Transfer {

    /** The kernels that transpose. A copy never waits for them. */
    public static final Workload KERNELS = Workload.of(DoubleTransposer.KERNEL, FloatTransposer.KERNEL);

    private static final Workspace.Slot<Transfer> SLOT = new Workspace.Slot<>(Transfer::new);

    /** Numbers change their precision in pieces of about so many, which stay in the cache. */
    private static final int PIECE = 8192;

    private final DoubleStrided doubles;
    private final FloatStrided floats;

    /** The two sides of the calls that name no view. */
    private final View given, array;

    /** The two sides of a change of precision, a piece of one of them, and its packed copy. */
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

    /** A view of a batch to cut and pass to this transfer. It is the same one in every call. */
    public View view(Batch batch) {
        return given.of(batch);
    }

    /** The same for a scratch matrix. */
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

    private void convert(View from, View to) {
        boolean widening = from.element().isSingle();
        singleSide.of(widening ? from : to);
        doubleSide.of(widening ? to : from);
        if (doubleSide.isByRows()) {
            singleSide.transpose();
            doubleSide.transpose();
        }
        long cols = doubleSide.cols(), width = Math.max(32, PIECE * cols / doubleSide.numbers());
        for (long col = 0; col < cols; col += width) {
            convert(col, Math.min(cols, col + width), widening);
        }
    }

    /** Changes the layout in single precision, where that moves half the bytes, if the other side allows it. */
    private void convert(long first, long end, boolean widening) {
        int numbers = (int) piece.of(doubleSide).columns(first, end).numbers();
        boolean inPlace = piece.memory() instanceof double[] && piece.hasContiguousColumns() && !piece.isConjugated();
        narrow = narrow.length < numbers ? new float[numbers] : narrow;
        wide = !inPlace && wide.length < numbers ? new double[numbers] : wide;
        if (widening) {
            floats.copy(piece.of(singleSide).columns(first, end), packedFloats(piece));
            piece.of(doubleSide).columns(first, end);
        } else if (!inPlace) {
            doubles.copy(piece, packed(wide, piece, staged));
        }
        convertColumns(inPlace ? piece : packed(wide, piece, staged), widening);
        if (!widening) {
            floats.copy(packedFloats(piece), piece.of(singleSide).columns(first, end));
        } else if (!inPlace) {
            doubles.copy(staged, piece);
        }
    }

    private void convertColumns(View columns, boolean widening) {
        double[] values = (double[]) columns.memory();
        int run = (int) (columns.isPacked() ? columns.numbers() : columns.rows() * columns.parts());
        for (int done = 0, col = 0, slice = 0; done < columns.numbers(); done += run) {
            int at = (int) columns.at(0, col, slice);
            if (widening) {
                widen(narrow, done, values, at, run);
            } else {
                round(values, at, narrow, done, run);
            }
            if (++col == columns.cols()) {
                col = 0;
                slice++;
            }
        }
    }

    private static void widen(float[] from, int at, double[] to, int toAt, int count) {
        for (int i = 0; i < count; i++) {
            to[toAt + i] = from[at + i];
        }
    }

    private static void round(double[] from, int at, float[] to, int toAt, int count) {
        for (int i = 0; i < count; i++) {
            to[toAt + i] = (float) from[at + i];
        }
    }

    private View packedFloats(View shape) {
        return staged.on(narrow, Element.ofFloats(shape.parts()), 0).shaped(shape.rows(), shape.cols(), shape.count());
    }

    private static View packed(double[] values, View shape, View view) {
        return view.on(values, shape.element().wide(), 0).shaped(shape.rows(), shape.cols(), shape.count());
    }
}
