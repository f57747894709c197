package dev.starq;

import dev.starq.kernels.Workers;
import java.lang.foreign.MemorySegment;
import java.util.Locale;

/** Checks of arguments. Each message names the argument, what it is, and what it should be. */
final class Require {

    private Require() {}

    @SuppressWarnings("AnnotateFormatMethod") // That annotation would be a dependency.
    static void that(boolean condition, String format, Object... values) {
        if (!condition) {
            throw new IllegalArgumentException(String.format(Locale.ROOT, format, values));
        }
    }

    // These two spare a hot call the array of the values.
    static void that(boolean condition, String format, Object value) {
        if (!condition) {
            that(false, format, new Object[] {value});
        }
    }

    static void that(boolean condition, String format, Object first, Object second) {
        if (!condition) {
            that(false, format, new Object[] {first, second});
        }
    }

    static void range(String name, long value, long least, long most) {
        if (value < least || value > most) {
            String bounds = most == Integer.MAX_VALUE ? "at least " + least : "from " + least + " to " + most;
            throw new IllegalArgumentException(name + " must be " + bounds + ", but is " + value);
        }
    }

    static void open(String name, Tensor a) {
        if (!a.segment().scope().isAlive()) {
            throw new IllegalStateException("the arena of " + name + " (" + a + ") is closed");
        }
        if (!a.segment().isAccessibleBy(Thread.currentThread())) {
            throw new WrongThreadException("the arena of " + name + " (" + a + ") is confined to another thread");
        }
    }

    static void open(String name, Tensor a, String otherName, Tensor other) {
        if (!a.segment().scope().isAlive() || !other.segment().scope().isAlive()) {
            throw new IllegalStateException("an arena is closed: " + state(name, a) + ", " + state(otherName, other));
        }
        open(name, a);
        open(otherName, other);
    }

    private static String state(String name, Tensor a) {
        return name + " (" + a + ") is " + (a.segment().scope().isAlive() ? "open" : "closed");
    }

    static void filled(String name, Tensor a) {
        open(name, a);
        that(a.elementCount() > 0, "%s is empty: %s", name, a);
    }

    static void matrix(String name, Tensor a) {
        filled(name, a);
        that(a.slices() == 1, "%s must be a matrix, which has one slice, but is %s", name, a);
    }

    /** Checks that two operands have one type, and that their shapes meet a condition. */
    static void matching(Tensor a, Tensor b, boolean shapesFit, String rule) {
        open("a", a, "b", b);
        that(a.type() == b.type(), "the element types differ: a is %s, b is %s", a, b);
        if (!shapesFit) {
            throw new IllegalArgumentException(rule + ": a is " + a + ", b is " + b);
        }
    }

    static void multipliable(Tensor a, Tensor b) {
        matching(
                a,
                b,
                a.columns() == b.rows() && a.slices() == b.slices(),
                "a product needs n1 x m x n3 and m x n2 x n3");
    }

    /** Checks a tensor that is about to be overwritten. */
    static void output(String name, Tensor out, ElementType type, int rows, int columns, int slices, Tensor... others) {
        open(name, out);
        if (out.type() != type || out.rows() != rows || out.columns() != columns || out.slices() != slices) {
            throw new IllegalArgumentException(
                    name + " must be " + rows + "x" + columns + "x" + slices + " " + type + ", but is " + out);
        }
        that(!out.segment().isReadOnly(), "%s (%s) is read-only", name, out);
        that(!out.layout().mayRepeat(), "the strides of %s (%s) put several elements in one place", name, out);
        for (Tensor other : others) {
            apart(name, out, other);
        }
    }

    static void apart(String name, Tensor out, Tensor other) {
        if (Overlap.exists(out, other)) {
            throw new IllegalArgumentException(name + " (" + out + ") overlaps another operand (" + other + ")");
        }
    }

    /** The addresses of a closed arena are handed out again, so an overlap may really mean that one was closed. */
    static boolean areApart(MemorySegment a, MemorySegment b) {
        boolean apart = a.asOverlappingSlice(b).isEmpty();
        if (!apart && !(a.scope().isAlive() && b.scope().isAlive())) {
            throw new IllegalStateException("the arena of an operand or of the workspace is closed");
        }
        return apart;
    }

    /** Returns the norm, which is finite. */
    static double finite(String name, Tensor a, Workers workers) {
        return finite(name, a, Compute.norm(a, workers));
    }

    /** Checks that a tensor whose norm is known is finite. */
    static double finite(String name, Tensor a, double norm) {
        if (!Double.isFinite(norm)) {
            throw notFinite(name, a);
        }
        return norm;
    }

    static IllegalArgumentException notFinite(String name, Tensor a) {
        return notFinite(name, a, new int[3]);
    }

    /** Returns the error that names a cell which is not finite, for a block that starts at {@code origin}. */
    static IllegalArgumentException notFinite(String name, Tensor a, int[] origin) {
        for (int k = 0; k < a.slices(); k++) {
            boolean suspect = !Double.isFinite(a.slice(k).norm());
            for (int j = 0; suspect && j < a.columns(); j++) {
                for (int i = 0; i < a.rows(); i++) {
                    double part = Double.isFinite(a.get(i, j, k)) ? a.getImaginary(i, j, k) : a.get(i, j, k);
                    if (!Double.isFinite(part)) {
                        return new IllegalArgumentException(name + " holds " + part + " at (" + (origin[0] + i) + ", "
                                + (origin[1] + j) + ", " + (origin[2] + k) + ")");
                    }
                }
            }
        }
        return new IllegalArgumentException("the norm of " + name + " overflows; scale it down");
    }
}
