package dev.starq.kernels.gemm;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Fibres;
import dev.starq.kernels.View;
import dev.starq.kernels.Workers;
import dev.starq.kernels.Workspace;
import dev.starq.kernels.jit.Workload;
import dev.starq.kernels.pack.Dense;
import dev.starq.kernels.pack.Transfer;
import java.util.EnumMap;
import java.util.Map;
import java.util.function.Function;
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

    /** What a large product in double precision needs. Other kernels are heated when their cases occur. */
    public static final Workload WORKLOAD = Workload.of(DoubleTiles.MAIN);

    public static final Workload ALL_KERNELS = WORKLOAD.and(
                    Workload.of(FloatTiles.MAIN, DoubleTiles.DIRECT, FloatTiles.DIRECT))
            .and(Transfer.KERNELS)
            .and(Workload.of(DoubleMerge.KERNEL, FloatMerge.KERNEL))
            .and(Workload.of(DoubleStrip.KERNEL, FloatStrip.KERNEL))
            .and(Workload.of(DoubleAcrossSlices.KERNEL, FloatAcrossSlices.KERNEL, DoubleDots.KERNEL, FloatDots.KERNEL));

    private static final Workspace.Slot<Gemm> SLOT = new Workspace.Slot<>(Gemm::new);

    private final Workspace workspace;
    private final Plan plan;
    private final Function<Workspace, LongConsumer> worker;

    /** The operands of a call, and then of each task. */
    private final Task task;

    private final Map<Plan.Route, Multiplier> doubles = new EnumMap<>(Plan.Route.class),
            floats = new EnumMap<>(Plan.Route.class);
    private @Nullable LongSum longSum;

    private Gemm(Workspace workspace) {
        this.workspace = workspace;
        plan = new Plan(workspace::newView);
        worker = helper -> of(helper).worker(plan);
        task = new Task(workspace::newView);
    }

    public static Gemm of(Workspace workspace) {
        return workspace.scratch(SLOT);
    }

    /** Multiplies each pair of slices, on some threads. No size is 0. */
    public static void multiply(double alpha, Batch a, Batch b, double beta, Batch c, Workers workers) {
        try (Workspace workspace = workers.reaching(a).reaching(b).reaching(c).open()) {
            of(workspace).aim(a, b, c).share(alpha, beta, false, workers);
        }
    }

    /** Computes C = A B without any special kernel. The benchmarks hold those against it. */
    public static void multiplyByTiles(Batch a, Batch b, Batch c) {
        try (Workspace workspace = Workers.ALONE.open()) {
            of(workspace).aim(a, b, c).share(1, 0, true, Workers.ALONE);
        }
    }

    /** Sets C to alpha times A with every fibre along a mode, counted from 0, multiplied by a matrix, plus beta times C. */
    public static void modeProduct(double alpha, Batch a, int mode, Batch m, double beta, Batch c, Workers workers) {
        try (Workspace workspace = workers.reaching(a).reaching(m).reaching(c).open()) {
            Task task = of(workspace).aim(a, m, c).task;
            // Where the layouts differ, the larger tensor gets the view that suits it, unless its fibres are
            // contiguous.
            long stride = mode == 0 ? a.rowStride() : mode == 1 ? a.colStride() : a.stride();
            boolean byInput = m.cols() >= 2 * m.rows() && Math.abs(stride) != 1;
            Fibres.asRows(byInput ? task.a : task.c, byInput ? task.c : task.a, mode);
            task.b.transpose().slices(0, task.c.count()).strided(task.b.rowStride(), task.b.colStride(), 0);
            of(workspace).share(alpha, beta, false, workers);
        }
    }

    private Gemm aim(Batch a, Batch b, Batch c) {
        task.a.of(a);
        task.b.of(b);
        task.c.of(c);
        return this;
    }

    private void share(double alpha, double beta, boolean onlyTiles, Workers workers) {
        plan.set(alpha, task.a, task.b, beta, task.c, Part.ALL, workspace.crew(), onlyTiles);
        if (plan.route == Plan.Route.TILES) {
            (plan.single ? FloatBlocked.kernelsFor(plan.whole) : DoubleBlocked.kernelsFor(plan.whole))
                    .expectStage(plan.flops(), workspace.crew());
        }
        workspace.share(plan.tasks(), plan.effort(), workers.progress(), worker);
    }

    public View a(Dense matrix) {
        return matrix.show(task.a);
    }

    public View b(Dense matrix) {
        return matrix.show(task.b);
    }

    public View b(View matrix) {
        return task.b.of(matrix);
    }

    public View c(Dense matrix) {
        return matrix.show(task.c);
    }

    /** Computes C = A B. */
    public void multiply(View left, View right, View out) {
        multiply(1, left, right, 0, out, Part.ALL);
    }

    /** Computes C += alpha A B. */
    public void add(double alpha, View left, View right, View out) {
        multiply(alpha, left, right, 1, out, Part.ALL);
    }

    /** Computes C = A B, or C += A B, for one triangle of C. */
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
        long tasks = plan.set(alpha, left, right, beta, out, part, workspace.crew(), false)
                .tasks();
        if (tasks > 1 && workspace.canShare(plan.flops())) {
            workspace.share(tasks, plan.flops(), Workers.ALONE.progress(), worker);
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
