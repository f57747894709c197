package dev.starq.kernels.simd;

import static dev.starq.kernels.simd.Simd.LANES;
import static dev.starq.kernels.simd.Simd.PAD;
import static dev.starq.kernels.simd.Simd.SHIFTS;

import dev.starq.kernels.Warmup.Drill;
import java.util.Arrays;
import java.util.List;

/** The warm-up drills of {@link VectorSimd}. Loop lengths vary, since C2 compiles only the paths that it has seen. */
final class SimdDrills {

    private static final int LENGTH = 12 * PAD;
    private static final int VECTORS = LENGTH / LANES;
    private static final int COUNT = 7;
    private static final int ROUNDS = 24;

    private final Simd simd;
    private final double[] zeros = new double[COUNT * LENGTH];
    private final Columns columns = new Columns(zeros, 0, LENGTH, LENGTH, COUNT);
    private final Columns stubs = new Columns(zeros, 0, LENGTH, PAD, 1);
    private final double[] halves = new double[LENGTH];
    private final long[] counts = new long[SHIFTS];
    private final LaneStack stack = new LaneStack(6, 2, 2 * PAD);

    SimdDrills(Simd simd) {
        this.simd = simd;
        Arrays.fill(halves, -0.5);
    }

    List<Drill> forDots() {
        return List.of(new Drill(ROUNDS * VECTORS * 3, this::dot));
    }

    List<Drill> forRotations() {
        return List.of(new Drill(ROUNDS * VECTORS * 8, this::rotate));
    }

    List<Drill> forLanes() {
        return List.of(
                new Drill(8 * PAD / LANES * 170, this::rotateLanes),
                new Drill(8 * PAD / LANES * 100, this::normaliseLanes));
    }

    List<Drill> forMatrices() {
        return List.of(
                new Drill(4 * VECTORS * 34, this::innerProducts),
                forDots().getFirst(),
                new Drill(ROUNDS * VECTORS * 4, this::axpy),
                new Drill(8 * COUNT * VECTORS * 2, this::combine),
                new Drill(2 * VECTORS / 3 * (24 + COUNT * 19), this::multiplyAdd),
                new Drill(LENGTH * SHIFTS / LANES * 7, this::countBelow),
                forRotations().getFirst());
    }

    private void innerProducts() {
        simd.innerProducts(columns, columns, columns, 0);
        simd.innerProducts(stubs, stubs, stubs, 1);
    }

    private void dot() {
        for (int round = 0; round < ROUNDS; round++) {
            zeros[0] = simd.dot(zeros, LENGTH, zeros, LENGTH, round == 0 ? PAD : LENGTH);
        }
    }

    private void axpy() {
        for (int round = 0; round < ROUNDS; round++) {
            simd.axpy(1, zeros, 0, zeros, LENGTH, round == 0 ? PAD : LENGTH);
        }
    }

    private void combine() {
        for (int round = 0; round < 8; round++) {
            simd.combine(columns, zeros, 0, 1, zeros, 0);
        }
        simd.combine(stubs, zeros, 0, 1, zeros, 0);
        simd.combine(stubs.part(0, 0, 0), zeros, 0, 1, zeros, 0);
    }

    private void multiplyAdd() {
        simd.multiplyAdd(columns, columns, columns);
        simd.multiplyAdd(stubs, stubs, stubs);
    }

    private void countBelow() {
        simd.countBelow(halves, halves, LENGTH, zeros, counts, 0);
        simd.countBelow(halves, halves, 1, zeros, counts, 0);
    }

    private void rotate() {
        for (int round = 0; round < ROUNDS; round++) {
            simd.rotate(zeros, 0, LENGTH, round == 0 ? PAD : LENGTH, 1, 0);
        }
    }

    private void normaliseLanes() {
        for (int round = 0; round < 8; round++) {
            Arrays.fill(stack.data, 0, stack.at(0, 1), 1);
            simd.normaliseLanes(stack, 0, round % 2, 6);
        }
    }

    private void rotateLanes() {
        Arrays.fill(stack.data, 0);
        for (int round = 0; round < 8; round++) {
            // Half of the lanes are skewed again; the others stay zero and are skipped.
            Arrays.fill(stack.data, stack.at(0, 0), stack.at(0, 0) + PAD, 1);
            Arrays.fill(stack.data, stack.at(0, 1), stack.at(0, 1) + PAD, 1);
            Arrays.fill(stack.data, stack.at(1, 1), stack.at(1, 1) + PAD, 1);
            simd.rotateLanes(stack, 0, 1);
        }
    }
}
