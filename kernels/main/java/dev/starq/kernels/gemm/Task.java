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

    /** Whether the special kernels are ruled out, for a benchmark against them. */
    boolean onlyTiles;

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

    Task of(Task other) {
        a.of(other.a);
        b.of(other.b);
        c.of(other.c);
        diagonal = other.diagonal;
        onlyTiles = other.onlyTiles;
        return set(other.alpha, other.beta, other.part);
    }

    Task slices(long from, long to) {
        a.slices(from, to);
        b.slices(from, to);
        c.slices(from, to);
        return this;
    }

    /** Returns whether low slices with one B for all save more tiles as one tall matrix than the copies cost. */
    boolean repaysStacking(int lanes) {
        return b.stride() == 0 && c.count() > 1 && c.rows() * c.parts() < lanes && c.cols() >= Band.COLS * c.rows();
    }

    /** Returns whether the sums are the entries of C already, and need no merge. */
    boolean isPlain() {
        return c.parts() == 1 && alpha == 1 && beta == 0;
    }

    /** Returns whether any entry of C is wanted. */
    boolean isWanted() {
        return part == Part.ALL || (part == Part.UPPER ? diagonal < c.cols() : diagonal + c.rows() > 0);
    }
}
