package dev.starq.kernels.jit;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One thread's way to the kernels. Every call of one looks like this:
 *
 * <pre>{@code
 * if (gate.enter(KERNEL, flops)) { vector code; gate.leave(); } else { twin }
 * }</pre>
 *
 * <p>Most calls only count their operations. Every so many operations, one call stands for all since the last: it is
 * booked, and if it runs vector code, watched for the boxing that shows that the JVM has thrown that code away.
 */
public final class Gate implements AutoCloseable {

    /** About 10 µs of vector code: booking then costs under 1%, and a relapse is seen within milliseconds. */
    private static final long BOOKING_FLOPS = 1 << 18;

    /** What scalar code takes longer to move a number. */
    private static final double TWIN_NANOS_PER_NUMBER = 0.4;

    private static final double REPORTED_NANOS = 2e4;

    private boolean patient;
    private final Runnable checkpoint;
    private long vectorFlops;
    private long twinFlops;
    private long moved;
    private double unreportedNanos;
    private @Nullable Kernel lastRefused;
    private @Nullable Kernel watched;
    private long allocatedBefore;

    /** The kernels whose last watched call has allocated. */
    private final List<Kernel> suspects = new ArrayList<>();

    /** @param checkpoint throws if the work is to stop; it runs at each booking and while waiting */
    public Gate(Runnable checkpoint) {
        this.checkpoint = checkpoint;
    }

    /** Sets whether this thread may wait for a kernel that a long job has ordered. */
    public void setPatient(boolean mayWait) {
        patient = mayWait;
    }

    /** Returns whether a kernel that only moves or scales so many numbers is compiled. If not, the time lost may get it compiled. */
    public boolean prefers(Kernel kernel, long numbers) {
        if (kernel.isCompiled()) {
            return true;
        }
        // One loss in many stands for them all, since each report takes a lock.
        unreportedNanos += TWIN_NANOS_PER_NUMBER * (double) numbers;
        if (unreportedNanos >= REPORTED_NANOS) {
            Heater.reportLoss(kernel, unreportedNanos);
            unreportedNanos = 0;
        }
        return false;
    }

    /** Returns whether the kernel may run. It counts nothing. */
    public boolean isOpen(Kernel kernel) {
        Kernel.State state = kernel.state;
        return state == Kernel.State.COMPILED
                || (state == Kernel.State.AWAITED && patient && Heater.await(kernel, checkpoint));
    }

    /** Returns whether to do so many operations in the vector code, and then {@link #leave}, rather than in the twin. */
    public boolean enter(Kernel kernel, long flops) {
        if (isOpen(kernel)) {
            admit(kernel, flops);
            return true;
        }
        refuse(kernel, flops);
        return false;
    }

    /** Admits a call like {@link #admit}, for a kernel that the gate {@link #prefers}. The tally leaves its work out. */
    public void admitUncounted(Kernel kernel, long numbers) {
        moved += numbers;
        if (moved >= BOOKING_FLOPS / 8) {
            moved = 0;
            watch(kernel);
        }
    }

    /** Counts operations that are about to run in the vector code of a kernel that {@linkplain #isOpen is open}. */
    public void admit(Kernel kernel, long flops) {
        vectorFlops += flops;
        if (vectorFlops >= BOOKING_FLOPS) {
            watch(kernel);
        }
    }

    /** Counts operations that a twin does for want of a kernel. */
    public void refuse(Kernel kernel, long flops) {
        twinFlops += flops;
        lastRefused = kernel;
        if (twinFlops >= BOOKING_FLOPS) {
            book();
            checkpoint.run();
        }
    }

    /**
     * Ends a call of vector code. If two watched calls in a row have boxed vectors, the kernel goes back to be drilled. One would
     * not tell, since the JVM allocates on a thread that orders a compilation.
     */
    public void leave() {
        if (watched == null) {
            return;
        }
        boolean boxed = Allocation.boxedSince(allocatedBefore);
        if (boxed && suspects.contains(watched)) {
            Heater.reheat(watched);
        }
        if (!suspects.remove(watched) && boxed) {
            suspects.add(watched);
        }
        watched = null;
    }

    private void watch(Kernel kernel) {
        book();
        checkpoint.run();
        watched = kernel;
        allocatedBefore = Allocation.count();
    }

    private void book() {
        if (vectorFlops > 0) {
            Tally.VECTOR.add(vectorFlops);
            vectorFlops = 0;
        }
        if (lastRefused != null) {
            Tally.SCALAR.add(twinFlops);
            Heater.reportLoss(lastRefused, Heater.TWIN_NANOS_PER_FLOP * (double) twinFlops);
            twinFlops = 0;
            lastRefused = null;
        }
    }

    @Override
    public void close() {
        watched = null;
        book();
    }
}
