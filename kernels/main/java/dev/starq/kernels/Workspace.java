package dev.starq.kernels;

import dev.starq.kernels.jit.Gate;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.BiFunction;
import java.util.function.DoubleConsumer;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * What one thread holds during one parallel loop: its scratch, its gate to the kernels, and the word to stop.
 *
 * <p>Workspaces wait in a small pool between loops, so a hot call finds its scratch ready and allocates nothing. No thread
 * owns one, which suits virtual threads, and lets a class loader go. A large one is kept only until the garbage collector
 * wants its memory.
 */
public final class Workspace implements AutoCloseable {

    /** Names a kind of scratch, and makes it for a workspace that has none yet. */
    public static final class Slot<T> {
        private final Function<Workspace, T> maker;

        public Slot(Function<Workspace, T> maker) {
            this.maker = maker;
        }

        /** Returns a slot for real entries and one for complex ones, to be picked by the parts of an entry. */
        public static <T> IntFunction<Slot<T>> byParts(BiFunction<Integer, Workspace, T> maker) {
            Slot<T> real = new Slot<>(own -> maker.apply(1, own)), complex = new Slot<>(own -> maker.apply(2, own));
            return parts -> parts == 1 ? real : complex;
        }
    }

    private static final class Kept {
        final Object scratch;
        double bytes;

        Kept(Object scratch) {
            this.scratch = scratch;
        }
    }

    /** A workspace with more scratch than this is kept by a weak reference alone. */
    private static final double KEPT_BYTES = 8 << 20;

    /** Holds workspaces, or weak references to them. */
    private static final AtomicReferenceArray<@Nullable Object> POOL =
            new AtomicReferenceArray<>(Runtime.getRuntime().availableProcessors() + 2);

    /** A step of fewer operations is over before a helper has woken. */
    private static final double SHARED_FLOPS = 1.2e7;

    private final IdentityHashMap<Slot<?>, Kept> slots = new IdentityHashMap<>();
    private final List<View> views = new ArrayList<>();
    private final List<Runnable> releases = new ArrayList<>();
    private final WeakReference<Workspace> weakSelf = new WeakReference<>(this);
    private final Gate gate = new Gate(this::checkpoint);
    private Executor helpers = Workers.ALONE.helpers();
    private @Nullable ParallelLoop loop;
    private int crew;
    private int home;
    private double bytes;

    private Workspace() {}

    static Workspace open(int crew, Executor helpers) {
        Workspace workspace = take();
        workspace.crew = crew;
        workspace.helpers = helpers;
        return workspace;
    }

    /** Makes this the workspace of a loop, and returns the loop that it had before. */
    @Nullable
    ParallelLoop join(@Nullable ParallelLoop inner, int threads) {
        ParallelLoop outer = loop;
        loop = inner;
        crew = threads;
        return outer;
    }

    private static Workspace take() {
        for (int place = 0; place < POOL.length(); place++) {
            Object held = POOL.get(place) == null ? null : POOL.getAndSet(place, null);
            if ((held instanceof WeakReference<?> weak ? weak.get() : held) instanceof Workspace workspace) {
                workspace.home = place;
                return workspace;
            }
        }
        return new Workspace();
    }

    public Gate gate() {
        return gate;
    }

    /** Returns how many threads a large step may use. */
    public int crew() {
        return crew;
    }

    /** Returns whether idle threads would speed up a step of so many operations. A loop of fewer tasks than threads leaves some. */
    public boolean canShare(double flops) {
        return crew > 1 && flops >= SHARED_FLOPS;
    }

    /**
     * Runs tasks 0 to {@code tasks - 1}, handed out in order, on this thread and on as many of the crew as they repay.
     *
     * @param flops the rough cost of all tasks together
     * @param worker called once on each thread to set up its scratch; the result runs that thread's tasks
     */
    public void share(long tasks, double flops, DoubleConsumer progress, Function<Workspace, LongConsumer> worker) {
        new ParallelLoop(tasks, flops, crew, helpers, worker).run(this, progress);
    }

    /** This workspace's scratch of a kind that stays small. It holds whatever the last call left. */
    public <T> T scratch(Slot<T> slot) {
        return scratch(slot, 0);
    }

    /** Returns this workspace's scratch of a kind that is about to grow to roughly so many bytes. */
    @SuppressWarnings("unchecked") // The slot made it.
    public <T> T scratch(Slot<T> slot, double expectedBytes) {
        Kept kept = slots.get(slot);
        if (kept == null) {
            kept = new Kept(slot.maker.apply(this));
            slots.put(slot, kept);
        }
        if (expectedBytes > kept.bytes) {
            bytes += expectedBytes - kept.bytes;
            kept.bytes = expectedBytes;
        }
        return (T) kept.scratch;
    }

    /** Counts so many more bytes of scratch that no slot has announced. */
    public void count(long moreBytes) {
        bytes += (double) moreBytes;
    }

    /** Returns a view for scratch to keep. It lets go of its memory when a loop ends. */
    public View newView() {
        views.add(new View());
        return views.getLast();
    }

    /** Adds a step by which scratch lets go of a caller's memory whenever a loop ends. */
    public void onClose(Runnable release) {
        releases.add(release);
    }

    /** Throws if the caller was interrupted or another thread of the loop failed. */
    public void checkpoint() {
        if (loop != null && loop.isStopped()) {
            throw new CancellationException("interrupted");
        }
    }

    /** Returns the workspace to the pool, or drops it if that is full. */
    @Override
    public void close() {
        gate.close();
        helpers = Workers.ALONE.helpers();
        for (int i = 0; i < views.size(); i++) {
            views.get(i).release();
        }
        for (int i = 0; i < releases.size(); i++) {
            releases.get(i).run();
        }
        Object held = bytes > KEPT_BYTES ? weakSelf : this;
        // Going back to the same place gives a loop of calls the same workspace for the same work.
        for (int i = 0, first = home; i < POOL.length(); i++) {
            if (POOL.compareAndSet((first + i) % POOL.length(), null, held)) {
                return;
            }
        }
    }
}
