package dev.starq;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Workers;
import dev.starq.kernels.dense.Norms;
import java.util.Arrays;
import java.util.function.DoubleConsumer;
import java.util.function.Function;

/**
 * Lowers the error of a truncated SVD by turns: the best slices for Q, and then the best Q for those slices, which is a Procrustes
 * problem. Neither turn can raise the error. Momentum can, and is then dropped.
 */
final class Learning {

    /** Lends the spectrum of the tensor in a domain. */
    interface Source {
        <T> T in(Domain domain, Function<Spectrum, T> work);
    }

    /** The error under one Q, and the Q that suits its slices best. */
    private record Turn(double error, Tensor next) {}

    private static final int MAX_ROUNDS = 100;

    /** Learning ends when so many rounds together have gained less than this share of the error. */
    private static final int PATIENCE = 5;

    private static final double LEAST_GAIN = 2e-4;

    /** A column whose slice keeps nothing is free. This share of the old Q holds it in place. */
    private static final double ANCHOR = 1e-14;

    private final Source source;
    private final ElementType type;
    private final int[] ranks;

    private Learning(Source source, ElementType type, int[] ranks) {
        this.source = source;
        this.type = type;
        this.ranks = ranks;
    }

    /** Returns the best Q that was met, which may be the start. The slices keep the ranks that the truncation gives them there. */
    static Tensor improve(
            Source source, ElementType type, Transform start, Truncation truncation, DoubleConsumer progress) {
        int[] ranks = source.in(Domain.of(start, type), data -> data.ranks(truncation, data.projectionError()));
        return new Learning(source, type, Arrays.copyOf(ranks, start.p()))
                .improve(start.basis().matrix(), progress);
    }

    private Tensor improve(Tensor start, DoubleConsumer progress) {
        Tensor best = start;
        Turn turn = turn(start);
        Tensor trial = turn.next;
        double[] errors = new double[MAX_ROUNDS];
        for (int round = 0, streak = 0; round < MAX_ROUNDS; round++) {
            errors[round] = turn.error;
            if (round >= PATIENCE && turn.error >= (1 - LEAST_GAIN) * errors[round - PATIENCE]) {
                break;
            }
            Turn tried = turn(trial);
            if (tried.error < turn.error) {
                streak++;
                double push = streak / (streak + 3.0);
                best = trial;
                trial = polar(combined(1 + push, tried.next, -push, turn.next));
                turn = tried;
            } else if (streak == 0) {
                break;
            } else {
                streak = 0;
                trial = turn.next;
            }
            progress.accept((round + 1.0) / MAX_ROUNDS);
        }
        progress.accept(1);
        return best;
    }

    private Turn turn(Tensor q) {
        return source.in(Domain.of(Transform.orthonormal(q), type), data -> {
            SliceFactors factors = SliceFactors.allocate(
                    data.domain.sliceType(), data.rows, data.columns, ranks, false, Scratch::onHeap);
            double[] tails = data.decompose(factors);
            // Dividing by the norm keeps the products within range.
            Tensor pull = data.correlation(factors.map((_, value) -> data.relative(value)));
            double error = Math.hypot(data.relative(Norms.of(tails, 0, tails.length)), data.projectionError());
            return new Turn(error, pull.norm() == 0 ? q : polar(combined(1 / pull.norm(), pull, ANCHOR, q)));
        });
    }

    /** Returns the n3 x p sum, over some tubes, of each tube times the conjugate transpose of what the factors make of it. */
    static Tensor correlation(Tensor tubes, int row, int column, SliceFactors factors, Scratch scratch) {
        ElementType wide = ElementType.FLOAT64.complexIf(tubes.type().isComplex());
        Tensor kept = factors.multiplyInto(
                scratch.tensor(tubes.type(), tubes.rows(), tubes.columns(), factors.count()), row, column, scratch);
        Tensor sum = Scratch.onHeap(wide, factors.count(), tubes.slices(), 1);
        Compute.multiply(
                asRows(kept, wide, scratch).adjoint(),
                asRows(tubes, wide, scratch),
                sum,
                scratch.execution().quiet());
        return Matrices.copy(sum.transposeSlices());
    }

    private static Batch asRows(Tensor a, ElementType type, Scratch scratch) {
        int area = Math.multiplyExact(a.rows(), a.columns());
        Tensor even = a.type() == type && a.stride(Mode.ONE) == 1 && a.stride(Mode.TWO) == a.rows()
                ? a
                : scratch.copy(a, type);
        return even.view(new Layout(area, a.slices(), 1, 1, even.stride(Mode.THREE), 0, even.offset()))
                .batch();
    }

    static Tensor combined(double alpha, Tensor a, double beta, Tensor b) {
        return Compute.combine(alpha, a, beta, b, Matrices.like(a, a.rows(), a.columns()), Workers.of(1));
    }

    /** Returns the nearest matrix with orthonormal columns. */
    private static Tensor polar(Tensor m) {
        try (Scratch scratch = new Scratch(Execution.onThreads(1))) {
            return SliceFactors.thin(m, scratch)
                    .map((_, _) -> 1)
                    .multiplyInto(Matrices.like(m, m.rows(), m.columns()), scratch);
        }
    }
}
