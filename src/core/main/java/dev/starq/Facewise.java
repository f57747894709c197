package dev.starq;

import dev.starq.kernels.lu.Cutoff;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The operations of {@link TensorOps} that give each slice a status. */
final class Facewise {

    private Facewise() {}

    static List<SliceStatus> singularValues(Tensor a, Tensor out, Execution execution) {
        Require.filled("a", a);
        Require.output("values", out, a.type().real(), Math.min(a.rows(), a.columns()), 1, a.slices(), a);
        try (Scratch scratch = scratch(execution, a, out)) {
            Verdicts verdicts = new Verdicts(a.slices(), scratch);
            verdicts.requireFinite(a);
            double[][] values = SliceFactors.values(verdicts.sound(a), scratch);
            return verdicts.finish(out.setAll((i, _, k) -> values[k][i]));
        }
    }

    static List<SliceStatus> solve(Tensor a, Tensor b, Tensor x, Execution execution) {
        boolean fits = a.rows() == a.columns() && a.rows() == b.rows() && a.slices() == b.slices();
        Require.matching(a, b, fits, "solve needs n x n x n3 and n x m x n3");
        Require.filled("b", b);
        Require.output("x", x, b.type(), b.rows(), b.columns(), b.slices(), a, b);
        try (Scratch scratch = scratch(execution, a, b, x)) {
            Verdicts verdicts = new Verdicts(a.slices(), scratch);
            verdicts.requireFinite(a);
            verdicts.requireFinite(b);
            Tensor sound = verdicts.sound(a);
            Solver.Judge judge = Solver.judge(
                    Tolerance.ofMatrix(a.type(), a.rows()), Equilibration.ofEach(sound, scratch), verdicts);
            verdicts.requireFinite(new Solver(sound, judge, scratch).solveInto(verdicts.sound(b), x));
            return verdicts.finish(x);
        }
    }

    /** Runs work that writes a square result and, unless that is null, a column of real values. */
    static List<SliceStatus> hermitian(
            Tensor a, Tensor out, @Nullable Tensor values, Execution execution, Consumer<Hermitian> work) {
        Require.filled("a", a);
        Require.that(a.rows() == a.columns(), "Hermitian slices are square, but a is %s", a);
        Require.output("the result", out, a.type(), a.rows(), a.rows(), a.slices(), a);
        if (values != null) {
            Require.output("values", values, a.type().real(), a.rows(), 1, a.slices(), a, out);
        }
        try (Scratch scratch = scratch(execution, a, out, values == null ? out : values)) {
            Verdicts verdicts = new Verdicts(a.slices(), scratch);
            Cutoff rounding = Tolerance.ofMatrix(a.type(), a.rows());
            work.accept(new Hermitian(a, rounding, 0, (slice, status, _) -> verdicts.fail(slice, status), scratch));
            return verdicts.finish(out, values == null ? out : values);
        }
    }

    private static Scratch scratch(Execution execution, Tensor... operands) {
        for (Tensor operand : operands) {
            execution.requireApart("an operand", operand);
        }
        return new Scratch(execution);
    }
}
