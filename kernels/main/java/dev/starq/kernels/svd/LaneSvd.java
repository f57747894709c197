package dev.starq.kernels.svd;

import static dev.starq.kernels.pack.Dense.PAD;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Element;
import dev.starq.kernels.View;
import dev.starq.kernels.Workspace;
import dev.starq.kernels.jit.Gate;
import dev.starq.kernels.lanes.LaneStack;
import dev.starq.kernels.pack.Transfer;
import java.util.Arrays;

/**
 * Plain one-sided Jacobi on a group of small slices, one in each vector lane. Order and signs are those of
 * {@link Triplets}. A slice's result does not depend on its neighbours.
 */
final class LaneSvd {

    /** Beyond so much work in a sweep, the eight or so sweeps of plain Jacobi cost more than preconditioning. */
    private static final double MAX_WORK = 9600;

    /** Lanes gain less on complex slices, and nothing from a truncation. */
    private static final double COMPLEX_FACTOR = 1.6, TRUNCATED_FACTOR = 2.4;

    private static final int MAX_PARTS = 256;
    private static final int MAX_SWEEPS = 16;

    /** A group of this many numbers stays in L1. */
    private static final int CAPACITY = 4096;

    /** Slices are not scaled. With a value beyond this or its inverse, the fourth powers in a rotation are at risk. */
    private static final double MAX_VALUE = 1e60;

    private final Gate gate;
    private final Transfer transfer;
    private final Element element;
    private final Signs signs;
    private final boolean rounded;
    private final boolean flipped;
    private final int parts;
    private final int rows;
    private final int cols;
    private final int rank;
    private final LaneStack stack;
    private final View packed = new View(), runs = new View();
    private final int[] pairs;
    private final double[] input;
    private final int[] places;
    private final double[] uOut;
    private final double[] valuesOut;
    private final double[] vOut;
    private final double[] tails;

    LaneSvd(Batch a, int rank, Workspace workspace) {
        gate = workspace.gate();
        transfer = Transfer.of(workspace);
        element = a.element();
        this.rank = rank;
        signs = Signs.of(a.element());
        rounded = a.element() != Element.FLOAT64;
        parts = a.element().parts();
        flipped = a.rows() < a.cols();
        rows = (int) Math.max(a.rows(), a.cols());
        cols = (int) Math.min(a.rows(), a.cols());
        int lanes = groupSize(a);
        stack = new LaneStack(rows, cols, parts, lanes);
        pairs = roundRobin(cols);
        input = new double[lanes * rows * cols * parts];
        places = new int[lanes];
        tails = new double[lanes];
        uOut = new double[(lanes * rank + 1) * (int) a.rows() * parts];
        valuesOut = new double[lanes * rank];
        vOut = new double[(lanes * rank + 1) * (int) a.cols() * parts];
    }

    /** Returns whether slices of a shape go into lanes. Their number plays no part, since a slice must give the same bits in any batch. */
    static boolean suits(Batch a, long rank) {
        double rows = (double) Math.max(a.rows(), a.cols()), cols = (double) Math.min(a.rows(), a.cols());
        int parts = a.element().parts();
        double work = rows * cols * (cols + 4);
        return rows * parts <= MAX_PARTS
                && work * (parts == 2 ? COMPLEX_FACTOR : 1) * (2 * rank <= cols ? TRUNCATED_FACTOR : 1) <= MAX_WORK;
    }

    boolean fits(Batch a, int wanted) {
        return element == a.element()
                && rank == wanted
                && a.rows() == (flipped ? cols : rows)
                && a.cols() == (flipped ? rows : cols);
    }

    static int groupSize(Batch a) {
        long numbers = (a.rows() + a.cols())
                * Math.min(a.rows(), a.cols())
                * a.element().parts();
        return Math.clamp(CAPACITY / numbers & -PAD, PAD, 4 * PAD);
    }

    /**
     * Decomposes at most {@link #groupSize} slices.
     *
     * @return a bit for each slice that is left to the general route: singular, extreme in size, not finite or not converged
     */
    long decompose(Batch a, long first, int count, Factors out) {

        Arrays.fill(tails, 0);
        spread(transfer.view(a).slices(first, first + count), count);
        long failed = -1;
        for (int sweep = 0; sweep < MAX_SWEEPS && failed != 0; sweep++) {
            failed = 0;
            for (int i = 0; i < pairs.length; i += 2) {
                failed |= stack.rotate(gate, pairs[i], pairs[i + 1]);
            }
        }
        for (int j = 0; j < cols; j++) {
            stack.normalise(gate, j, flipped ? 0 : stack.rows, flipped ? stack.rows : stack.height);
        }
        for (int j = 0; j < cols; j++) {
            failed |= place(j, count);
            collect(j, count);
        }
        // The lanes know the sign rule for real doubles only.
        for (int lane = 0; rounded && lane < count; lane++) {
            if ((failed >>> lane & 1) == 0) {
                orient(lane, (int) a.rows(), (int) a.cols());
            }
        }
        transfer.write(uOut, transfer.view(out.u()).slices(first, first + count));
        transfer.write(valuesOut, transfer.view(out.values()).slices(first, first + count));
        transfer.write(vOut, transfer.view(out.v()).slices(first, first + count));
        return failed;
    }

    private void orient(int lane, int uRows, int vRows) {
        for (int j = lane * rank; j < (lane + 1) * rank; j++) {
            signs.orient(vOut, j * vRows * parts, vRows, uOut, j * uRows * parts, uRows);
        }
    }

    /** Returns the norm of what the truncation took from the slice in a lane. */
    double tail(int lane) {
        return Math.sqrt(tails[lane]);
    }

    /** Deals the slices out to the lanes: tall, and above an identity. */
    private void spread(View slices, int count) {
        double[] data = stack.data;
        Arrays.fill(data, 0);
        transfer.copy(
                flipped ? slices.adjoint() : slices,
                packed.on(input, element.wide(), 0).shaped(rows, cols, count));
        runs.on(data, Element.FLOAT64, 0).shaped(stack.rows, cols, count).strided(stack.lanes, stack.at(0, 1), 1);
        transfer.copy(packed.asReal(), runs);
        for (int j = 0; j < cols; j++) {
            int diagonal = stack.at((rows + j) * parts, j);
            Arrays.fill(data, diagonal, diagonal + count, 1);
        }
    }

    /** Finds where column j belongs in the order of each slice. Returns a bit for each value that is out of range. */
    private long place(int j, int count) {
        double[] lengths = stack.lengths, pivots = stack.pivots;
        long failed = 0;
        for (int lane = 0; lane < count; lane++) {
            int own = j * stack.lanes + lane, place = 0;
            double value = lengths[own];
            for (int other = lane; other < lengths.length; other += stack.lanes) {
                // The sign of the difference, since a branch here is a coin toss.
                place += (int) (Double.doubleToRawLongBits(value - lengths[other]) >>> 63);
                if (other != own && lengths[other] == value) {
                    place += (pivots[other] == pivots[own] ? other < own : pivots[other] < pivots[own]) ? 1 : 0;
                    // The order of a tie needs the pivots, and the lanes find those of real vectors only.
                    failed |= parts == 1 ? 0 : 1L << lane;
                }
            }
            places[lane] = place;
            failed |= value > 1 / MAX_VALUE && value < MAX_VALUE ? 0 : 1L << lane;
        }
        return failed;
    }

    /** Moves column j of each slice to its place in the output buffers, or adds its squared value to the tail. */
    private void collect(int j, int count) {
        for (int lane = 0; lane < count; lane++) {
            double value = stack.lengths[j * stack.lanes + lane];
            if (places[lane] < rank) {
                places[lane] += lane * rank;
                valuesOut[places[lane]] = value;
            } else {
                // The buffers have a spare column at their end for what is cut off.
                places[lane] = stack.lanes * rank;
                tails[lane] += value * value;
            }
        }
        for (int i = 0; i < stack.rows; i++) {
            scatter(stack.at(i, j), flipped ? vOut : uOut, i, stack.rows, count);
        }
        for (int i = 0; i < cols * parts; i++) {
            scatter(stack.at(stack.rows + i, j), flipped ? uOut : vOut, i, cols * parts, count);
        }
    }

    private void scatter(int from, double[] out, int row, int height, int count) {
        double[] data = stack.data;
        int[] columns = places;
        for (int lane = 0; lane < count; lane++) {
            out[columns[lane] * height + row] = data[from + lane];
        }
    }

    /** Returns all pairs, in rounds of disjoint ones, so that the processor can overlap neighbouring rotations. */
    private static int[] roundRobin(int size) {
        int[] pairs = new int[size * (size - 1)];
        int filled = 0;
        for (int round = 0; round < size; round++) {
            for (int p = 0; p < size; p++) {
                int q = Math.floorMod(round - p, size);
                if (p < q) {
                    pairs[filled++] = p;
                    pairs[filled++] = q;
                }
            }
        }
        return pairs;
    }
}
