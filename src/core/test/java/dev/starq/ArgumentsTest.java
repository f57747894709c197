package dev.starq;

import static dev.starq.ElementType.COMPLEX128;
import static dev.starq.ElementType.FLOAT64;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.concurrent.Executor;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;

/** Arguments at the edges of their ranges are taken, and those beyond are refused by name. */
class ArgumentsTest {

    private final Arena arena = Arena.ofAuto();
    private final Execution alone = Execution.onThreads(1);
    private final TensorOps ops = TensorOps.of(arena, alone);
    private final Tensor a = zeros(3, 3, 2).setAll((i, j, k) -> i == j ? 4 + k : 1);

    @Test
    void aWorkspaceIsWritableAndOffTheHeap() {
        refused(() -> alone.withWorkspace(arena.allocate(64).asReadOnly()), "the workspace must be writable");
        refused(() -> alone.withWorkspace(MemorySegment.ofArray(new double[8])), "off the heap");
    }

    @Test
    void onlyTheCallersExecutorIsShown() {
        Executor own = Runnable::run;
        assertThat(Execution.onThreads(2).executor()).isEmpty();
        assertThat(Execution.onThreads(2).withExecutor(own).executor()).containsSame(own);
    }

    @Test
    void facewiseOutputsMustFit() {
        refused(() -> ops.facewiseSolveInto(a, zeros(3, 1, 2), zeros(3, 2, 2)), "x must be 3x1x2");
        refused(() -> ops.facewiseEigenInto(a, zeros(2, 1, 2), zeros(3, 3, 2)), "values must be 3x1x2");
    }

    @Test
    void aProductIsRefusedBeforeItsResultIsAllocated() {
        TensorOps failing = TensorOps.of(
                (_, _) -> {
                    throw new AssertionError("allocated");
                },
                alone);
        refused(() -> failing.facewiseProduct(a, zeros(2, 3, 2)), "a product needs");
    }

    @Test
    void aFacewiseSolveTakesRowsInDifferentUnits() {
        Tensor x = Tensor.wrap(new float[2], 2, 1, 1);
        assertThat(ops.facewiseSolveInto(
                        Tensor.wrap(new float[] {2e8f, 1, 1e8f, 3}, 2, 2, 1),
                        Tensor.wrap(new float[] {3e8f, 4}, 2, 1, 1),
                        x))
                .containsExactly(SliceStatus.OK);
        assertThat(x.toDoubleArray()).containsExactly(new double[] {1, 1}, within(1e-6));
    }

    @Test
    void ranksErrorsAndThresholdsHaveTheirRanges() {
        refused(() -> ops.hosvd(a, 1, 1, 3), "k3 must be from 1 to 2");
        refused(() -> Truncation.relativeError(0), "error must be above 0 and below 1");
        refused(() -> Truncation.relativeError(1), "error must be above 0 and below 1");
        StarAlgebra star = StarAlgebra.of(Transform.dct(2, 2), arena, alone);
        Shrinkage untouched = star.shrink(a, 0);
        assertThat(Setting.distance(a, star.shrink(a, 0, untouched).tensor())).isLessThan(1e-13);
        refused(() -> star.shrink(a, -1e-9, untouched), "tau must not be negative");
    }

    @Test
    void anInvertibleTransformIsOneMatrix() {
        refused(() -> Transform.invertible(zeros(3, 2, 2)), "m must be a matrix");
    }

    @Test
    void samplesNeedAWritableTarget() {
        Tensor frozen = Tensor.wrap(arena.allocate(16).asReadOnly(), FLOAT64, 2, 1, 1);
        refused(() -> frozen.copyFrom(new byte[2], true), "the target (" + frozen + ") is read-only");
    }

    @Test
    void queriesOfAnSvdNameWhatIsWrong() {
        Tensor inWorkspace = zeros(3, 1, 2), b = zeros(3, 1, 2), coefficients = zeros(1, 1, 2);
        TensorSvd svd = StarAlgebra.of(Transform.dct(2, 2), arena, alone.withWorkspace(inWorkspace.segment()))
                .svd(a, Truncation.rank(1));
        refused(() -> svd.tubeInto(0, 3, new double[2]), "the column must be from 0 to 2");
        refused(() -> svd.projectInto(inWorkspace, coefficients, b), "overlaps the workspace");
        refused(() -> svd.projectInto(b, coefficients, inWorkspace), "overlaps the workspace");
        refused(
                () -> svd.projectInto(Tensor.allocate(arena, COMPLEX128, 3, 1, 2), coefficients, b),
                "the slices must be real and 3 x m x 2");
    }

    private Tensor zeros(int rows, int columns, int slices) {
        return Tensor.allocate(arena, FLOAT64, rows, columns, slices);
    }

    private static void refused(ThrowingCallable call, String words) {
        assertThatIllegalArgumentException().isThrownBy(call).withMessageContaining(words);
    }
}
