package dev.starq.kernels.dense;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Workers;
import dev.starq.kernels.copy.Blocks;
import dev.starq.kernels.copy.Transfer;

/** Linear combinations of batches. They also copy between layouts and convert between element types. */
public final class Elementwise {

    /** A batch times re + i im. */
    public record Term(Batch batch, double re, double im) {}

    private final Transfer transfer = new Transfer();
    private final double[] term;
    private final double[] sum;

    private Elementwise(int elements) {
        term = new double[2 * elements];
        sum = new double[term.length];
    }

    /** Sets {@code out}, which may be one of the terms, to their sum: its real part if real, zero if there is none. */
    public static void sum(Batch out, Workers workers, Term... terms) {
        Batch[] operands = new Batch[terms.length + 1];
        for (int t = 0; t < terms.length; t++) {
            operands[t] = terms[t].batch();
        }
        operands[terms.length] = out;
        Blocks blocks = new Blocks(operands);
        boolean direct = DirectSum.suits(out, terms);
        workers.reaching(operands).run(blocks.tasks(), blocks.flops(), workspace -> {
            Elementwise scratch = new Elementwise(blocks.elements());
            return task -> {
                int share = blocks.elements() * Blocks.PER_TASK;
                if (direct
                        && task + 1 < blocks.tasks()
                        && DirectSum.tryRun(workspace.gate(), out, terms, task * share, share)) {
                    return;
                }
                for (int b = 0; b < blocks.countIn(task); b++) {
                    Batch target = blocks.of(out, task, b);
                    for (int t = 0; t < terms.length; t++) {
                        scratch.add(
                                blocks.of(operands[t], task, b),
                                terms[t],
                                target.element().parts(),
                                t == 0);
                    }
                    scratch.transfer.write(scratch.sum, target);
                }
            };
        });
    }

    /** Sets {@code out} to A with each column times its factor. The factors run on from one matrix to the next. */
    public static void scaleColumns(Batch a, double[] factors, int firstFactor, Batch out) {
        Transfer transfer = new Transfer();
        double[] column = new double[Math.toIntExact(a.rows() * a.element().parts())];
        for (int i = 0, factor = firstFactor; i < a.count(); i++) {
            for (int j = 0; j < a.cols(); j++) {
                transfer.read(a.get(i).columns(j, 1), column, 0, column.length);
                scale(column, column.length, factors[factor++]);
                transfer.write(column, 0, column.length, out.get(i).columns(j, 1));
            }
        }
    }

    private void add(Batch block, Term factor, int outParts, boolean first) {
        int parts = block.element().parts(), count = (int) (block.rows() * block.cols() * block.count());
        double[] values = first ? sum : term;
        transfer.read(block, values);
        boolean plain = parts == outParts && factor.im() == 0;
        if (!plain) {
            convert(values, count, parts, outParts, factor);
        }
        if (first) {
            scale(sum, count * outParts, plain ? factor.re() : 1);
        } else {
            addScaled(term, count * outParts, plain ? factor.re() : 1, sum);
        }
    }

    private static void addScaled(double[] values, int length, double factor, double[] to) {
        for (int i = 0; i < length; i++) {
            to[i] += values[i] * factor;
        }
    }

    private static void scale(double[] values, int length, double factor) {
        for (int i = 0; factor != 1 && i < length; i++) {
            values[i] *= factor;
        }
    }

    /** In place: backwards when the numbers grow, forwards when they shrink. A zero factor must not turn infinity into NaN. */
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
