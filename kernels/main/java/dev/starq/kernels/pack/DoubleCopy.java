package dev.starq.kernels.pack;

import dev.starq.kernels.Element;
import dev.starq.kernels.View;
import dev.starq.kernels.Workspace;

/** A reusable array that holds the entries of a view for scalar code, in column-major order without gaps. */
public final class DoubleCopy {

    private final Workspace workspace;
    private final Transfer transfer;
    private final View view;
    private double[] data = new double[0];

    public DoubleCopy(Workspace workspace) {
        this.workspace = workspace;
        transfer = Transfer.of(workspace);
        view = workspace.newView();
    }

    /** Returns the array with room for so many numbers, which hold anything. */
    public double[] reserve(long numbers) {
        if (data.length < numbers) {
            workspace.count(Double.BYTES * (numbers - data.length));
            data = new double[Math.toIntExact(numbers)];
        }
        return data;
    }

    /** Returns the array with the numbers that a view has in memory, whether or not it conjugates them. */
    public double[] read(View from) {
        transfer.copy(from, show(from));
        return data;
    }

    public void write(View to) {
        transfer.copy(show(to), to);
    }

    private View show(View shape) {
        return view.on(reserve(shape.numbers()), Element.ofDoubles(shape.parts()), 0)
                .shaped(shape.rows(), shape.cols(), shape.count())
                .conjugateIf(shape.isConjugated());
    }
}
