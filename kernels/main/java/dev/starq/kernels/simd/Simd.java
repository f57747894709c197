package dev.starq.kernels.simd;

import dev.starq.kernels.Workers;
import dev.starq.kernels.Workspace;
import dev.starq.kernels.platform.Platform;
import dev.starq.kernels.warmup.Gate;
import dev.starq.kernels.warmup.Kernel;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntConsumer;

/**
 * The inner loops of the decompositions, on padded scratch arrays: every length is a multiple of {@link #PAD}, so no
 * loop has a tail. Each runs as vector code once that is compiled, and as a twin with the same bits until then. Any of
 * them may stop the work on an interrupt. An instance belongs to one thread.
 */
public final class Simd {

    /** The lanes of the widest vector. */
    public static final int PAD = 8;

    public static final int LANES = Platform.VECTOR_BITS / Double.SIZE;

    /** How many shifts {@link #countBelow} takes at once. */
    public static final int SHIFTS = 2 * PAD;

    /** How many matrices {@link #multiplyLanes} takes at once. */
    public static final int GROUP = 2 * PAD;

    /** A longer dot product is added up pairwise. The rounding errors of equal terms do not cancel. */
    private static final int LONGEST_CHAIN = 1024;

    /** A step of fewer operations is over before a helper has woken. */
    private static final double SHARED_FLOPS = 1.2e7;

    private final Gate gate;
    private final int crew;
    private final double[] lanes = new double[DotTile.ROWS * DotTile.COLS * LANES];

    public Simd(Workspace workspace) {
        this.gate = workspace.gate();
        this.crew = workspace.crew();
    }

    /** Runs work of roughly so many operations on the calling thread. */
    public static void alone(double flops, Consumer<Simd> work) {
        Workers.of(1).run(1, flops, workspace -> _ -> work.accept(new Simd(workspace)));
    }

    /** Whether idle threads would speed up a step of so many operations. */
    public boolean canShare(double flops) {
        return crew > 1 && flops >= SHARED_FLOPS;
    }

    /** Runs independent tasks on those threads. The worker is called once on each, with its own instance. */
    public void share(int tasks, double flops, Function<Simd, IntConsumer> worker) {
        Workers.of(Math.min(crew, tasks)).run(tasks, flops, workspace -> {
            IntConsumer body = worker.apply(new Simd(workspace));
            return task -> body.accept((int) task);
        });
    }

    public static int padded(int length) {
        return (length + PAD - 1) & -PAD;
    }

    public double dot(double[] x, int xAt, double[] y, int yAt, int length) {
        if (length > LONGEST_CHAIN) {
            int half = padded(length / 2);
            return dot(x, xAt, y, yAt, half) + dot(x, xAt + half, y, yAt + half, length - half);
        }
        if (!gate.enter(Dot.KERNEL, 2L * length)) {
            return Dot.twin(x, xAt, y, yAt, length);
        }
        double sum = Dot.Vectors.run(x, xAt, y, yAt, length, lanes);
        gate.leave();
        return sum;
    }

    /** y += factor x. */
    public void axpy(double factor, double[] x, int xAt, double[] y, int yAt, int length) {
        if (gate.enter(Axpy.KERNEL, 2L * length)) {
            Axpy.Vectors.run(factor, x, xAt, y, yAt, length);
            gate.leave();
        } else {
            Axpy.twin(factor, x, xAt, y, yAt, length);
        }
    }

    /** (x, y) = (c x - s y, s x + c y). */
    public void rotate(double[] data, int x, int y, int length, double c, double s) {
        if (gate.enter(Rotation.KERNEL, 6L * length)) {
            Rotation.Vectors.run(data, x, y, length, c, s);
            gate.leave();
        } else {
            Rotation.twin(data, x, y, length, 1, c, s);
        }
    }

    /** y += A x, for an x whose entries are {@code xStep} apart. */
    public void combine(Columns a, double[] x, int xAt, int xStep, double[] y, int yAt) {
        if (gate.enter(Combination.KERNEL, 2L * a.length * a.count)) {
            Combination.Vectors.run(a, x, xAt, xStep, y, yAt);
            gate.leave();
        } else {
            Combination.twin(a, x, xAt, xStep, y, yAt);
        }
    }

    /**
     * {@link #combine}, and in the same pass {@code dots = A' v}, for a multiple of four columns.
     *
     * @param vAt where v starts, in the array of x
     */
    public void combineWithDots(
            Columns a, double[] x, int xAt, int xStep, int vAt, double[] y, int yAt, double[] dots) {
        for (int col = 0; col < a.count; col += CombinationWithDots.COLS) {
            for (int j = 0; j < CombinationWithDots.COLS; j++) {
                lanes[j] = x[xAt + (col + j) * xStep];
            }
            if (gate.enter(CombinationWithDots.KERNEL, 4L * CombinationWithDots.COLS * a.length)) {
                CombinationWithDots.Vectors.run(a, col, lanes, x, vAt, y, yAt);
                gate.leave();
            } else {
                CombinationWithDots.twin(a, col, lanes, x, vAt, y, yAt);
            }
            System.arraycopy(lanes, 0, dots, col, CombinationWithDots.COLS);
        }
    }

    /** C += A B. B needs no padding. */
    public void multiplyAdd(Columns a, Columns b, Columns c) {
        for (int i = 0; i < c.length; i += UpdateTile.ROWS) {
            boolean vectors =
                    gate.enter(UpdateTile.KERNEL, 2L * Math.min(UpdateTile.ROWS, c.length - i) * c.count * a.count);
            for (int j = 0; j < c.count; j += UpdateTile.COLS) {
                if (vectors) {
                    UpdateTile.Vectors.run(a, b, c, i, j);
                    vectors = gate.leave();
                } else {
                    UpdateTile.twin(a, b, c, i, j);
                }
            }
        }
    }

    /**
     * C += A' B.
     *
     * @param slope if positive, only the first {@code slope (j + 1)} entries of column j are wanted
     */
    public void addInnerProducts(Columns a, Columns b, Columns c, int slope) {
        for (int j = 0; j < b.count; j += DotTile.COLS) {
            int cols = Math.min(DotTile.COLS, b.count - j);
            int end = slope > 0 ? Math.min(slope * (j + cols), a.count) : a.count;
            boolean vectors = gate.enter(DotTile.KERNEL, 2L * end * cols * a.length);
            for (int i = 0; i < end; i += DotTile.ROWS) {
                if (vectors) {
                    DotTile.Vectors.run(a, i, b, j, lanes);
                    vectors = gate.leave();
                    DotTile.store(lanes, c, i, j, Math.min(DotTile.ROWS, a.count - i), cols);
                } else {
                    DotTile.twin(a, b, c, i, j);
                }
            }
        }
    }

    /**
     * For each of {@link #SHIFTS} shifts, counts the eigenvalues of a symmetric tridiagonal matrix below it.
     *
     * @param coupling minus the square of the entry before each diagonal entry; the first is 0, the others are not
     */
    public void countBelow(double[] diagonal, double[] coupling, double[] shifts, double[] counts) {
        if (gate.enter(SturmCount.KERNEL, 6L * SHIFTS * diagonal.length)) {
            for (int lane = 0; lane < SHIFTS; lane += 2 * LANES) {
                SturmCount.Vectors.run(diagonal, coupling, shifts, counts, lane);
            }
            gate.leave();
        } else {
            for (int lane = 0; lane < SHIFTS; lane++) {
                counts[lane] = SturmCount.twin(diagonal, coupling, shifts[lane]);
            }
        }
    }

    /**
     * One Jacobi rotation of columns p and q in every matrix of the stack.
     *
     * @return a bit for each matrix whose columns were not orthogonal already
     */
    public long rotateLanes(LaneStack stack, int p, int q) {
        boolean real = stack.parts == 1;
        if (!gate.enter(
                real ? LaneRotation.KERNEL : ComplexLaneRotation.KERNEL,
                6L * stack.lanes * (stack.rows + stack.height))) {
            return real ? LaneRotation.twin(stack, p, q) : ComplexLaneRotation.twin(stack, p, q);
        }
        long rotated = real ? LaneRotation.Vectors.run(stack, p, q) : ComplexLaneRotation.Vectors.run(stack, p, q);
        gate.leave();
        return rotated;
    }

    /**
     * In every matrix of the stack, gives a column length 1 and a positive pivot, and records its length and that pivot.
     * The pivot is the first entry of largest magnitude among the rows {@code from} up to {@code to}.
     */
    public void normaliseLanes(LaneStack stack, int col, int from, int to) {
        if (gate.enter(LaneNormalisation.KERNEL, 6L * stack.lanes * stack.height)) {
            LaneNormalisation.Vectors.run(stack, col, from, to);
            gate.leave();
        } else {
            LaneNormalisation.twin(stack, col, from, to);
        }
    }

    /** So many butterflies of a stage, from the start of a block on. */
    public void butterflies(Stage stage, double[] data, int at, int count) {
        int radix = stage.radix;
        Kernel kernel = switch (radix) {
            case 2 -> ButterflyOfTwo.KERNEL;
            case 3 -> ButterflyOfThree.KERNEL;
            case 4 -> ButterflyOfFour.KERNEL;
            case 5 -> ButterflyOfFive.KERNEL;
            default -> OddButterfly.KERNEL;
        };
        if (gate.enter(kernel, (long) count * stage.lanes * radix * (radix % 2 == 0 ? 2 * radix : 2 * radix + 6))) {
            switch (radix) {
                case 2 -> ButterflyOfTwo.Vectors.run(stage, data, at, count);
                case 3 -> ButterflyOfThree.Vectors.run(stage, data, at, count);
                case 4 -> ButterflyOfFour.Vectors.run(stage, data, at, count);
                case 5 -> ButterflyOfFive.Vectors.run(stage, data, at, count);
                default -> OddButterfly.Vectors.run(stage, data, at, count);
            }
            gate.leave();
        } else {
            switch (radix) {
                case 2 -> ButterflyOfTwo.twin(stage, data, at, count);
                case 4 -> ButterflyOfFour.twin(stage, data, at, count);
                default -> OddButterfly.twin(stage, data, at, count);
            }
        }
    }

    /** Sets sample t of so many signals to sample {@code places[t]} of others, times the complex factor t. */
    public void modulate(double[] from, int[] places, double[] factors, double[] to, int signals) {
        if (signals > 1 && gate.enter(Modulation.KERNEL, 6L * signals * places.length)) {
            Modulation.Vectors.run(from, places, factors, to, signals);
            gate.leave();
        } else {
            Modulation.twin(from, places, factors, to, signals);
        }
    }

    /** Adds the entry of a tap to its first sample and, if asked, to the conjugate of the second. */
    public void feed(LaneTap tap, boolean both) {
        if (tap.lanes == 1) {
            // For one long tube, setting up a loop would cost more than its body.
            TapIn.twin(tap, both, 0);
        } else if (gate.enter(TapIn.KERNEL, 16L * tap.lanes)) {
            TapIn.Vectors.run(tap, both);
            gate.leave();
        } else {
            TapIn.twin(tap, both);
        }
    }

    /** Sets the entry of a tap from its two samples. */
    public void draw(LaneTap tap) {
        if (tap.lanes == 1) {
            TapOut.twin(tap, 0);
        } else if (gate.enter(TapOut.KERNEL, 16L * tap.lanes)) {
            TapOut.Vectors.run(tap);
            gate.leave();
        } else {
            TapOut.twin(tap);
        }
    }

    /** y += sign a b, entry by entry, for {@code count} runs of {@link #GROUP} numbers that lie their steps apart. */
    public void multiplyLanes(
            double[] data, double sign, int a, int aStep, int b, int bStep, int y, int yStep, int count) {
        if (gate.enter(LaneProduct.KERNEL, 2L * GROUP * count)) {
            LaneProduct.Vectors.run(data, sign, a, aStep, b, bStep, y, yStep, count);
            gate.leave();
        } else {
            LaneProduct.twin(data, sign, a, aStep, b, bStep, y, yStep, count);
        }
    }

    /** The same for complex entries, of which those of a follow each other. Each part of a has a sign of its own. */
    public void multiplyComplexLanes(
            double[] data, double reSign, double imSign, int a, int b, int bStep, int y, int yStep, int count) {
        if (gate.enter(ComplexLaneProduct.KERNEL, 8L * GROUP * count)) {
            ComplexLaneProduct.Vectors.run(data, reSign, imSign, a, b, bStep, y, yStep, count);
            gate.leave();
        } else {
            ComplexLaneProduct.twin(data, reSign, imSign, a, b, bStep, y, yStep, count);
        }
    }
}
