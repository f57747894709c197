package dev.starq.kernels;

import org.jspecify.annotations.Nullable;

/** Shows the fibres of a tensor along one mode as rows, in as few matrices as the strides allow. Modes count from 0. */
public final class Fibres {

    private Fibres() {}

    public static View asRows(View tensor, int mode) {
        asRows(tensor, null, mode);
        return tensor;
    }

    /** Views two tensors that differ only along one mode so that their fibres along it are rows. The rows run the way that suits the first. */
    public static void asRows(View first, @Nullable View second, int mode) {
        turn(first, mode);
        boolean exchanging = pace(first.rows(), first.rowStride()) > pace(first.count(), first.stride());
        boolean stacking = isStackable(exchange(first, exchanging));
        if (second != null) {
            stacking &= isStackable(exchange(turn(second, mode), exchanging));
            stack(second, stacking);
        }
        stack(first, stacking);
    }

    private static View turn(View tensor, int mode) {
        return mode == 0 ? tensor.transpose() : mode == 2 ? tensor.laterals() : tensor;
    }

    private static View exchange(View tensor, boolean wanted) {
        return wanted ? tensor.transpose().laterals().transpose() : tensor;
    }

    private static long pace(long size, long stride) {
        return size > 1 && stride != 0 ? Math.abs(stride) : Long.MAX_VALUE;
    }

    private static boolean isStackable(View view) {
        return view.count() == 1 || view.rows() == 1 || view.stride() == view.rows() * view.rowStride();
    }

    private static void stack(View view, boolean wanted) {
        if (wanted) {
            view.strided(view.rows() == 1 ? view.stride() : view.rowStride(), view.colStride(), 0)
                    .rows(0, view.rows() * view.count())
                    .slice(0);
        }
        view.tidy();
    }
}
