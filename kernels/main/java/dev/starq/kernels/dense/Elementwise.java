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

/** Linear combinations of batches. They also copy between layouts and convert between element types. */
public final class Elementwise {

    /** A batch times re + i im. */
    public record Term(Batch batch, double re, double im) {}

    private static final Workspace.Slot<Elementwise> SLOT = new Workspace.Slot<>(Elementwise::new);

    /** Columns are scaled about so many numbers at a time. */
    private static final int PIECE = 4096;

    private final Transfer transfer;
    private final DoubleMerge doubles;
    private final FloatMerge floats;
    private final View x, y, z;
    private double[] term = new double[0];
    private double[] sum = new double[0];

    private Elementwise(Workspace workspace) {
        transfer = Transfer.of(workspace);
        doubles = new DoubleMerge(workspace);
        floats = new FloatMerge(workspace);
        x = workspace.newView();
        y = workspace.newView();
        z = workspace.newView();
    }

    private static Elementwise of(Workspace workspace, long elements) {
        Elementwise own = workspace.scratch(SLOT, 32.0 * elements);
        if (own.sum.length < 2 * elements) {
            own.term = new double[Math.toIntExact(2 * elements)];
            own.sum = new double[own.term.length];
        }
        return own;
    }

    /**
     * Sets {@code out}, which may be one of the terms, to their sum: its real part if real, zero if there is none. A term with a
     * factor of 0 is not read.
     */
    public static void sum(Batch out, Workers workers, Term... given) {
        Term[] terms = given.clone();
        Batch[] operands = new Batch[given.length + 1];
        int count = 0;
        for (Term term : given) {
            if (term.re() != 0 || term.im() != 0) {
                operands[count] = term.batch();
                terms[count++] = term;
            }
        }
        Arrays.fill(operands, count, operands.length, out);
        sum(out, new Blocks(operands), Arrays.copyOf(terms, count), workers);
    }

    private static void sum(Batch out, Blocks blocks, Term[] terms, Workers workers) {

        boolean plain = terms.length > 0
                && terms.length <= 2
                && isPlain(terms[0], out)
                && isPlain(terms[terms.length - 1], out);
        blocks.forEach(workers, workspace -> {
            Elementwise own = of(workspace, plain ? 0 : blocks.elements());
            return plain
                    ? block -> own.mergeBlock(blocks, block, terms, out)
                    : block -> own.sumBlock(blocks, block, terms, out);
        });
    }

    /** Returns whether a term needs no conversion, and has a real factor that its own precision can hold. */
    private static boolean isPlain(Term term, Batch out) {
        double size = Math.abs(term.re());
        return term.im() == 0
                && term.batch().element() == out.element()
                && term.batch().conjugated() == out.conjugated()
                && (!out.element().isSingle() || (size >= Float.MIN_NORMAL && size <= Float.MAX_VALUE));
    }

    private void mergeBlock(Blocks blocks, long block, Term[] terms, Batch out) {
        double alpha = terms[0].re(), beta = terms.length == 2 ? terms[1].re() : 0;
        blocks.cut(x.of(terms[0].batch()), block);
        blocks.cut(y.of(terms[terms.length - 1].batch()), block);
        blocks.cut(z.of(out), block);
        if (alpha == 1 && beta == 0) {
            transfer.copy(x, z);
        } else if (out.element().isSingle()) {
            floats.combine((float) alpha, x, (float) beta, y, z);
        } else {
            doubles.combine(alpha, x, beta, y, z);
        }
    }

    private void sumBlock(Blocks blocks, long block, Term[] terms, Batch out) {
        int parts = out.element().parts();
        if (terms.length == 0) {
            Arrays.fill(sum, 0, blocks.elements() * parts, 0);
        }
        for (int t = 0; t < terms.length; t++) {
            add(blocks.cut(transfer.view(terms[t].batch()), block), terms[t], parts, t == 0);
        }
        transfer.write(sum, blocks.cut(transfer.view(out), block));
    }

    /** Sets {@code out} to A with each column times its factor. The factors run on from one matrix to the next. */
    public static void scaleColumns(Batch a, double[] factors, int firstFactor, Batch out) {
        long height = a.rows() * a.element().parts(),
                width = Math.clamp(PIECE / height, 1, (int) Math.max(1, a.cols()));
        long group = width == a.cols() ? Math.max(1, PIECE / (height * width)) : 1;
        Workers.alone(0, workspace -> {
            Elementwise own = of(workspace, height * width * group);
            int factor = firstFactor;
            for (long slice = 0; slice < a.count(); slice += group) {
                for (long col = 0, last = Math.min(a.count(), slice + group); col < a.cols(); col += width) {
                    long end = Math.min(a.cols(), col + width);
                    int length =
                            own.transfer.read(own.x.of(a).slices(slice, last).columns(col, end), own.sum);
                    for (int at = 0; at < length; at += (int) height) {
                        Dense.scale(own.sum, at, at + (int) height, 1, factors[factor++], 0);
                    }
                    own.transfer.write(
                            own.sum, own.x.of(out).slices(slice, last).columns(col, end));
                }
            }
        });
    }

    private void add(View block, Term factor, int outParts, boolean first) {
        int parts = block.element().parts(), count = (int) (block.rows() * block.cols() * block.count());
        double[] values = first ? sum : term;
        transfer.read(block, values);
        boolean plain = parts == outParts && factor.im() == 0;
        if (!plain) {
            convert(values, count, parts, outParts, factor);
        }
        if (first && plain && factor.re() != 1) {
            Dense.scale(sum, 0, count * outParts, 1, factor.re(), 0);
        } else if (!first) {
            addScaled(term, count * outParts, plain ? factor.re() : 1, sum);
        }
    }

    private static void addScaled(double[] values, int length, double factor, double[] to) {
        for (int i = 0; i < length; i++) {
            to[i] += values[i] * factor;
        }
    }

    /** Converts in place: backwards when the numbers grow, forwards when they shrink. A zero factor must not turn infinity into NaN. */
    private static void convert(double[] values, int count, int parts, int outParts, Term factor) {
        double re = factor.re(), im = factor.im();
        if (parts == 1 && outParts == 2) {
            for (int i = count - 1; i >= 0; i--) {
                double x = values[i];
                values[2 * i] = re == 0 ? 0 : x * re;
                values[2 * i + 1] = im == 0 ? 0 : x * im;
            }
        } else if (parts == 1) {
            for (int i = 0; i < count; i++) {
                values[i] = re == 0 ? 0 : values[i] * re;
            }
        } else if (outParts == 1) {
            for (int i = 0; i < count; i++) {
                values[i] = (re == 0 ? 0 : values[2 * i] * re) - (im == 0 ? 0 : values[2 * i + 1] * im);
            }
        } else {
            for (int i = 0; i < 2 * count; i += 2) {
                double x = values[i], y = values[i + 1];
                values[i] = (re == 0 ? 0 : x * re) - y * im;
                values[i + 1] = x * im + (re == 0 ? 0 : y * re);
            }
        }
    }
}
