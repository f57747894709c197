package dev.starq.kernels.dense;

import dev.starq.kernels.Batch;
import dev.starq.kernels.View;
import dev.starq.kernels.Workers;
import dev.starq.kernels.Workspace;
import dev.starq.kernels.gemm.DoubleMerge;
import dev.starq.kernels.gemm.FloatMerge;
import dev.starq.kernels.pack.Blocks;
import dev.starq.kernels.pack.Dense;
import dev.starq.kernels.pack.Transfer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Sums of one or two batches, each times a factor. They also copy between layouts and convert between element types. */
public final class WeightedSum {
    /** A batch times re + i im. */
    public record Term(Batch batch, double re, double im) {
        private boolean isZero() {
            return re == 0 && im == 0;
        }

        /** Returns whether this needs no conversion, and has a real factor that its own precision can hold. */
        private boolean isPlain(Batch out) {
            boolean inRange =
                    !out.element().isSingle() || (Math.abs(re) >= Float.MIN_NORMAL && Math.abs(re) <= Float.MAX_VALUE);
            return im == 0 && inRange && batch.element() == out.element() && batch.conjugated() == out.conjugated();
        }

        /** Multiplies entries of the batch by the factor, and gives them so many parts. Entries that grow are taken backwards. */
        private void scale(double[] values, int count, int outParts) {
            int parts = batch.element().parts(), step = outParts > parts ? -1 : 1;
            if (parts == outParts && im == 0) {
                Dense.scale(values, 0, re == 1 ? 0 : count * parts, re);
                return;
            }
            for (int i = step > 0 ? 0 : count - 1; i >= 0 && i < count; i += step) {
                double x = values[parts * i], y = values[parts * i + parts - 1];
                values[outParts * i + outParts - 1] = parts == 1 ? times(x, im) : times(x, im) + times(y, re);
                values[outParts * i] = parts == 1 ? times(x, re) : times(x, re) - times(y, im);
            }
        }

        /** A factor of zero must not turn infinity into NaN. */
        private static double times(double value, double factor) {
            return factor == 0 ? 0 : value * factor;
        }
    }

    private static final Workspace.Slot<WeightedSum> SLOT = new Workspace.Slot<>(WeightedSum::new);

    private final Transfer transfer;
    private final DoubleMerge doubles;
    private final FloatMerge floats;
    private final View x, y, z;

    private WeightedSum(Workspace workspace) {
        transfer = Transfer.of(workspace);
        doubles = new DoubleMerge(workspace);
        floats = new FloatMerge(workspace);
        x = workspace.newView();
        y = workspace.newView();
        z = workspace.newView();
    }

    /** Sets {@code out}, which may be one of the terms, to their sum, or to its real part if it is real. A term with a factor of 0 is not read. */
    public static void of(Term first, @Nullable Term second, Batch out, Workers workers) {
        int parts = out.element().parts();
        if (second != null && (first.isZero() || second.isZero())) {
            of(first.isZero() ? second : first, null, out, workers);
        } else if (first.isZero()) {
            Entrywise.map(null, null, out, workers, (sum, _, count) -> Arrays.fill(sum, 0, count * parts, 0));
        } else if (first.isPlain(out) && (second == null || second.isPlain(out))) {
            merge(
                    first.re,
                    first.batch,
                    second == null ? 0 : second.re,
                    (second == null ? first : second).batch,
                    out,
                    workers);
        } else {
            Entrywise.map(first.batch, second == null ? null : second.batch, out, workers, (sum, term, count) -> {
                first.scale(sum, count, parts);
                if (second != null) {
                    second.scale(term, count, parts);
                    Dense.add(1, term, 0, sum, 0, count * parts);
                }
            });
        }
    }

    /** Adds batches of the type of the result, in that precision. */
    private static void merge(double alpha, Batch a, double beta, Batch b, Batch out, Workers workers) {
        Blocks blocks = new Blocks(a, b, out);
        blocks.forEach(workers, workspace -> block -> {
            WeightedSum own = workspace.scratch(SLOT);
            View x = blocks.cut(own.x.of(a), block),
                    y = blocks.cut(own.y.of(b), block),
                    z = blocks.cut(own.z.of(out), block);
            if (alpha == 1 && beta == 0) {
                own.transfer.copy(x, z);
            } else if (out.element().isSingle()) {
                own.floats.combine((float) alpha, x, (float) beta, y, z);
            } else {
                own.doubles.combine(alpha, x, beta, y, z);
            }
        });
    }
}
