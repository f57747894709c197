package dev.starq.methods;

import dev.starq.ElementType;
import dev.starq.Execution;
import dev.starq.Shrinkage;
import dev.starq.StarAlgebra;
import dev.starq.Tensor;
import dev.starq.TensorOps;
import dev.starq.Transform;
import java.lang.foreign.Arena;
import java.util.Objects;
import java.util.function.DoubleConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The alternating direction method of multipliers for low + rest = x, where low has the least nuclear norm. The threshold starts at
 * the spectral norm of x and falls each round, and the multiplier is kept in the units of x, so no step depends on its scale.
 */
final class Splitting {

    /** The threshold falls by this factor each round, as in Lu's programs. A faster fall freezes short of the optimum. */
    private static final double FALL = 1.1;

    /** Rounding leaves a gap of about so many units in the last place of x. */
    private static final double ROUNDING_ULPS = 4;

    /** A mean counts towards the size of the result only up to this many times the variation about it. */
    private static final double MOST_MEAN = 100;

    /** Rounding that takes more than this share of the variation earns a warning. */
    private static final double COARSE = 1e-3;

    final Tensor low;
    Tensor rest;
    int rounds;

    /** Whether the mean is so large that the rounding of the element type ends the search early. */
    boolean coarse;

    private final Observed x;
    private final double weight;
    private final StarAlgebra star;
    private final TensorOps ops;
    private Tensor multiplier, work, spare;
    private @Nullable Shrinkage last;

    /** @param weight of the 1-norm of the rest; infinite if it may differ from 0 only in missing cells */
    Splitting(Observed x, double weight, Transform unit, int threads, Arena arena) {
        this.x = x;
        this.weight = weight;
        Supplier<Tensor> zeros = () -> Tensor.allocate(
                arena,
                x.values().type(),
                x.values().rows(),
                x.values().columns(),
                x.values().slices());
        low = zeros.get();
        rest = zeros.get();
        work = zeros.get();
        multiplier = zeros.get();
        spare = zeros.get();
        // Room for the transformed slices before and after. The DFT keeps a little over half of them, as complex
        // numbers.
        long slice = low.segment().byteSize() / low.slices();
        Execution execution =
                Execution.onThreads(threads).withWorkspace(arena.allocate(2 * (slice * (unit.p() + 2) + 64)));
        star = StarAlgebra.of(unit, (_, _) -> low.segment(), execution);
        ops = TensorOps.of(arena, execution);
    }

    /** Searches from the start, and returns whether it converged. The progress is how many of the digits are there. */
    boolean solve(double tolerance, int maxRounds, DoubleConsumer progress) {
        ops.combineInto(0, rest, 0, rest, rest);
        ops.combineInto(0, multiplier, 0, multiplier, multiplier);
        double variation = x.variation(ops);
        double tau = star.spectralNorm(x.values()), norm = x.values().norm(), share = 0;
        double floor = ROUNDING_ULPS * norm * (low.type().real() == ElementType.FLOAT32 ? Math.ulp(1f) : Math.ulp(1.0));
        // A tensor that is constant but for rounding has no variation to lose.
        coarse = floor > COARSE * variation && variation > floor / ROUNDING_ULPS;
        for (boolean exact = true; rounds < maxRounds; tau /= FALL) {
            double change = round(tau, exact),
                    size = Math.min(low.norm(), MOST_MEAN * variation),
                    goal = Math.max(tolerance * size, floor);

            boolean met = change <= goal;
            if (met && exact) {
                progress.accept(1);
                return true;
            }
            // Quick rounds only follow the last one's vectors, so an exact one has the last word.
            exact = met;
            share = Math.max(share, Math.clamp(Math.log(norm / change) / Math.log(norm / goal), 0, 0.99));
            progress.accept(Math.max(share, (double) rounds / maxRounds));
        }
        return false;
    }

    /** Returns the larger of the gap in low + rest = x and the move of the rest. */
    private double round(double tau, boolean exact) {
        rounds++;
        ops.combineInto(1, x.values(), 1 / FALL, multiplier, work);
        ops.combineInto(1, work, -1, rest, spare);
        last = exact || last == null ? star.shrink(spare, tau) : star.shrink(spare, tau, last);
        ops.combineInto(1, work, -1, low, work);

        // What low leaves is divided between the new rest, and the new multiplier in work.
        Tensor mask = x.mask();
        if (Double.isFinite(weight)) {
            ops.softThresholdInto(work, weight * tau, spare);
            if (mask != null) {
                ops.combineInto(1, spare, -1, work, spare);
                ops.elementwiseProductInto(spare, mask, spare);
                ops.combineInto(1, spare, 1, work, spare);
            }
        } else {
            ops.elementwiseProductInto(work, Objects.requireNonNull(mask), spare);
            ops.combineInto(1, work, -1, spare, spare);
        }
        ops.combineInto(1, work, -1, spare, work);

        ops.combineInto(1 / FALL, multiplier, -1, work, multiplier);
        ops.combineInto(1, rest, -1, spare, rest);
        double change = Math.max(multiplier.norm(), rest.norm());
        Tensor freed = rest, old = multiplier;
        rest = spare;
        spare = freed;
        multiplier = work;
        work = old;
        return change;
    }
}
