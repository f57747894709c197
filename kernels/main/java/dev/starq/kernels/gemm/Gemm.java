package dev.starq.kernels.gemm;

import dev.starq.kernels.Batch;
import dev.starq.kernels.View;
import dev.starq.kernels.Workers;
import dev.starq.kernels.Workspace;
import dev.starq.kernels.jit.Workload;
import dev.starq.kernels.pack.Dense;
import dev.starq.kernels.pack.Transfer;
import java.util.EnumMap;
import java.util.Map;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The one general product, C = alpha A B + beta C, for all slices of a batch or for scratch matrices. Operands may have any
 * strides, be conjugated, and differ in precision; the sums are then in double precision. C overlaps neither A nor B, and
 * with a beta of 0 it is not read.
 *
 * <p>An instance belongs to a workspace, and lends its callers one view for each operand:
 *
 * <pre>{@code gemm.multiply(gemm.a(w).adjoint(), gemm.b(w).columns(0, k), gemm.c(out));}</pre>
 */
public final class Gemm {

    /** What every product in double precision needs. Other kernels are heated when their cases occur. */
    public static final Workload WORKLOAD = Workload.of(DoubleSweep.TILES);

    private static final Workload SINGLE_WORKLOAD = Workload.of(FloatSweep.TILES);

    public static final Workload ALL_KERNELS = WORKLOAD.and(SINGLE_WORKLOAD)
            .and(Transfer.KERNELS)
            .and(Workload.of(DoubleMerge.KERNEL, FloatMerge.KERNEL))
            .and(Workload.of(DoubleSweep.STRIP, FloatSweep.STRIP))
            .and(Workload.of(DoubleAcrossSlices.KERNEL, FloatAcrossSlices.KERNEL, DoubleDots.KERNEL, FloatDots.KERNEL));

    private static final Workspace.Slot<Gemm> SLOT = new Workspace.Slot<>(Gemm::new);

    private final Workspace workspace;
    private final Plan plan;

    /** The operands of a call, and then of each task. */
    private final Task task;

    private final Map<Plan.Route, Multiplier> doubles = new EnumMap<>(Plan.Route.class),
            floats = new EnumMap<>(Plan.Route.class);
    private @Nullable LongSum longSum;

    private Gemm(Workspace workspace) {
        this.workspace = workspace;
        plan = new Plan(workspace::newView, false);
        task = new Task(workspace::newView);
    }

    public static Gemm of(Workspace workspace) {
        return workspace.scratch(SLOT);
    }

    /** The product of each slice, on some threads. No size is 0. */
    public static void multiply(double alpha, Batch a, Batch b, double beta, Batch c, Workers workers) {
        multiply(new Plan(View::new, false), alpha, a, b, beta, c, workers);
    }

    /** C = A B without any special kernel. The benchmarks hold those against it. */
    public static void multiplyByTiles(Batch a, Batch b, Batch c, Workers workers) {
        multiply(new Plan(View::new, true), 1, a, b, 0, c, workers);
    }

    private static void multiply(Plan plan, double alpha, Batch a, Batch b, double beta, Batch c, Workers workers) {
        plan.set(alpha, new View().of(a), new View().of(b), beta, new View().of(c), Part.ALL, workers.threads());
        if (plan.route == Plan.Route.TILES) {
            (plan.single ? SINGLE_WORKLOAD : WORKLOAD).expectStage(plan.flops(), workers.threads());
        }
        workers.reaching(a, b, c)
                .run(plan.tasks(), plan.effort(), workspace -> of(workspace).worker(plan));
    }

    public View a(Dense matrix) {
        return matrix.show(task.a);
    }

    public View b(Dense matrix) {
        return matrix.show(task.b);
    }

    public View b(Batch batch) {
        return task.b.of(batch);
    }

    public View c(Dense matrix) {
        return matrix.show(task.c);
    }

    /** C = A B. */
    public void multiply(View left, View right, View out) {
        multiply(1, left, right, 0, out, Part.ALL);
    }

    /** C += alpha A B. */
    public void add(double alpha, View left, View right, View out) {
        multiply(alpha, left, right, 1, out, Part.ALL);
    }

    /** C = A B, or C += A B, for one triangle of C. */
    public void triangle(Part part, View left, View right, boolean adding, View out) {
        multiply(1, left, right, adding ? 1 : 0, out, part);
    }

    /** Sets one triangle of C to that of A' A, for some columns of A. The other triangle holds anything. */
    public Dense gram(Dense matrix, int from, int to, Dense out, Part part) {
        out.reshape(to - from, to - from);
        multiply(1, a(matrix).columns(from, to).adjoint(), b(matrix).columns(from, to), 0, c(out), part);
        return out;
    }

    /** Idle threads help with a large product. The inner size may be 0 only if beta is 1. */
    private void multiply(double alpha, View left, View right, double beta, View out, Part part) {
        if (out.numbers() == 0 || left.cols() == 0) {
            return;
        }
        long tasks =
                plan.set(alpha, left, right, beta, out, part, workspace.crew()).tasks();

        if (tasks > 1 && workspace.canShare(plan.flops())) {
            workspace.share(tasks, plan.flops(), helper -> of(helper).worker(plan));
            return;
        }
        Multiplier multiplier = multiplier(plan);
        for (long index = 0; index < tasks; index++) {
            run(plan, multiplier, index);
        }
    }

    private LongConsumer worker(Plan shared) {
        Multiplier multiplier = multiplier(shared);
        return index -> run(shared, multiplier, index);
    }

    private void run(Plan product, Multiplier multiplier, long index) {
        if (!product.aim(index, task).isWanted()) {
            return;
        }
        if (LongSum.isNeeded(product)) {
            longSum = longSum == null ? new LongSum(workspace) : longSum;
            longSum.multiply(product, multiplier, task);
        } else {
            multiplier.multiply(task);
        }
    }

    private Multiplier multiplier(Plan product) {
        Map<Plan.Route, Multiplier> known = product.single ? floats : doubles;
        Multiplier multiplier = known.get(product.route);
        if (multiplier == null) {
            multiplier = switch (product.route) {
                case TILES -> product.single ? new FloatBlocked(workspace) : new DoubleBlocked(workspace);
                case ACROSS_SLICES ->
                    product.single ? new FloatAcrossSlices(workspace) : new DoubleAcrossSlices(workspace);
                case DOTS -> product.single ? new FloatRowProducts(workspace) : new DoubleRowProducts(workspace);
            };
            known.put(product.route, multiplier);
        }
        multiplier.start();
        return multiplier;
    }
}
