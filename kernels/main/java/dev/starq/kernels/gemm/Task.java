package dev.starq.kernels.gemm;

import dev.starq.kernels.View;
import java.util.function.Supplier;

/** C = alpha A B + beta C: a whole product, or one thread's present share of it. It is mutable, for reuse. */
final class Task {

    final View a;
    final View b;
    final View c;
    double alpha;
    double beta;
    Part part = Part.ALL;

    /** The column of C in which its first row meets the diagonal. */
    long diagonal;

    Task(Supplier<View> views) {
        a = views.get();
        b = views.get();
        c = views.get();
    }

    Task set(double newAlpha, double newBeta, Part wanted) {
        alpha = newAlpha;
        beta = newBeta;
        if (part != wanted) {
            part = wanted;
        }
        return this;
    }

    /** Whether any entry of C is wanted. */
    boolean isWanted() {
        return part == Part.ALL || (part == Part.UPPER ? diagonal < c.cols() : diagonal + c.rows() > 0);
    }
}
