package dev.starq.kernels.dense;

import static dev.starq.kernels.pack.Dense.PAD;

import dev.starq.kernels.Batch;
import dev.starq.kernels.View;
import dev.starq.kernels.Workers;
import dev.starq.kernels.Workspace;
import dev.starq.kernels.jit.Workload;
import dev.starq.kernels.pack.Blocks;
import dev.starq.kernels.pack.Transfer;
import java.util.Arrays;

/** Linear combinations of batches. They also copy between layouts and convert between element types. */
public final class Elementwise {

    /** A batch times re + i im. */
    public record Term(Batch batch, double re, double im) {}

    private static final Workspace.Slot<Elementwise> SLOT = new Workspace.Slot<>(Elementwise::new);

    /** The kernels of passes over memory. */
    public static final Workload KERNELS = Workload.of(DirectSum.KERNEL, WideDot.KERNEL);

    private final Transfer transfer;
    private double[] term = new double[0];
    private double[] sum = new double[0];

    private Elementwise(Workspace workspace) {
        transfer = Transfer.of(workspace);
    }

    private static Elementwise of(Workspace workspace, long elements) {
        Elementwise own = workspace.scratch(SLOT, 32.0 * elements);
        if (own.sum.length < 2 * elements) {
            own.term = new double[Math.toIntExact(2 * elements + PAD)];
            own.sum = new double[own.term.length];
        }
        return own;
    }

    /**
     * Sets {@code out}, which may be one of the terms, to their sum: its real part if real, zero if there is none. A term with a
     * factor of 0 is not read.
     */
    public static void sum(Batch out, Workers workers, Term... given) {
        Term[] terms = new Term[given.length];
        Batch[] operands = new Batch[given.length + 1];
        int count = 0;
        for (Term term : given) {
            if (term.re() != 0 || term.im() != 0) {
                operands[count] = term.batch();
                terms[count++] = term;
            }
        }
        Arrays.fill(operands, count, operands.length, out);
        sum(out, operands, Arrays.copyOf(terms, count), workers);
    }

    private static void sum(Batch out, Batch[] operands, Term[] terms, Workers workers) {
        Blocks blocks = new Blocks(operands);
        boolean direct = DirectSum.suits(out, terms);
        workers.reaching(operands).run(blocks.tasks(), blocks.flops(), workspace -> {
            Elementwise own = of(workspace, blocks.elements());
            return task -> {
                long end = blocks.first(task + 1), whole = task + 1 < blocks.tasks() ? end : end - 1;
                for (long block = blocks.first(task); block < end; block++) {
                    workspace.checkpoint();
                    if (!(direct
                            && block < whole
                            && DirectSum.tryRun(
                                    workspace.gate(), out, terms, block * blocks.elements(), blocks.elements()))) {
                        own.sumBlock(blocks, block, terms, out);
                    }
                }
            };
        });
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
        int height = Math.toIntExact(a.rows() * a.element().parts());
        Workers.alone(0, workspace -> {
            Elementwise own = of(workspace, a.rows());
            for (int i = 0, factor = firstFactor; i < a.count(); i++) {
                for (int j = 0; j < a.cols(); j++) {
                    own.transfer.read(own.transfer.view(a).slice(i).columns(j, j + 1), own.sum);
                    scale(own.sum, height, factors[factor++]);
                    own.transfer.write(own.sum, own.transfer.view(out).slice(i).columns(j, j + 1));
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
