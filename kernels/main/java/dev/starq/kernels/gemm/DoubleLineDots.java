package dev.starq.kernels.gemm;

import static dev.starq.kernels.jit.DoubleWidth.LANES;
import static dev.starq.kernels.jit.Platform.fma;

import dev.starq.kernels.View;
import dev.starq.kernels.Workspace;
import dev.starq.kernels.jit.Gate;
import dev.starq.kernels.jit.Heater;
import java.util.Arrays;

/** Runs {@link DoubleDots} on lines where they lie or on copies, and adds up its lanes. */
public final class DoubleLineDots {

    public static final int LINES = 4;

    private final Gate gate;
    private final DoublePacked left, right;
    private final double[] sums = new double[2 * LINES * LANES];
    private final View shared;

    public DoubleLineDots(Workspace workspace) {
        gate = workspace.gate();
        left = new DoublePacked(workspace);
        right = new DoublePacked(workspace);
        shared = workspace.newView();
    }

    /** Announces other operands, for which no copy still holds. */
    public void start() {
        left.forget();
        right.forget();
    }

    /** Multiplies up to four contiguous columns of x with those of y, or with its only one. Each has at least a vector. */
    public void run(View x, View y) {
        long flops = 2 * x.numbers() * x.parts();
        if (x.isNative() && y.isNative() && gate.prefers(DoubleDirectDots.KERNEL, Heater.TWIN_NANOS_PER_FLOP * flops)) {
            gate.admit(DoubleDirectDots.KERNEL, flops);
            DoubleDirectDots.Vectors.run(x, repeated(y), sums);
            gate.leave();
            return;
        }
        View lines = left.packLeft(x, false), factors = repeated(right.packLeft(y, false));
        if (gate.enter(DoubleDots.KERNEL, flops)) {
            DoubleDots.Vectors.run(lines, factors, sums);
            gate.leave();
        } else {
            twin(lines, factors, sums);
        }
    }

    private View repeated(View y) {
        return y.cols() > 1 ? y : shared.of(y).strided(y.rowStride(), 0, 0);
    }

    static void twin(View x, View y, double[] sums) {
        double[] u = (double[]) x.memory(), v = (double[]) y.memory();
        int length = (int) x.rows() * x.parts(), whole = length - length % LANES;
        Arrays.fill(sums, 0);
        for (int line = 0; line < x.cols(); line++) {
            for (int i = 0, p = (int) x.at(0, line, 0), q = (int) y.at(0, line, 0); i < length; i++) {
                int at = line * LANES + (i < whole ? i & (LANES - 1) : LANES - (length - i));
                sums[at] = fma(u[p + i], v[q + i], sums[at]);
                if (x.parts() == 2) {
                    sums[at + LINES * LANES] = fma(u[p + i], v[q + (i ^ 1)], sums[at + LINES * LANES]);
                }
            }
        }
    }

    /** The dot product of a real line. */
    public double sum(int line) {
        return sum(line, 0, 0) + sum(line, 1, 1);
    }

    /** For a complex line, the sum of the products of one part of x with one of y. */
    double sum(int line, int xPart, int yPart) {
        int first = (xPart == yPart ? line : line + LINES) * LANES + xPart;
        double sum = sums[first];
        for (int lane = 2; lane < LANES; lane += 2) {
            sum += sums[first + lane];
        }
        return sum;
    }
}
