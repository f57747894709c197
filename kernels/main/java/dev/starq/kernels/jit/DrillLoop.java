package dev.starq.kernels.jit;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.locks.LockSupport;

/** The warm-up thread. It drills the kernels on order until their drills allocate nothing, and ends when none is left. */
final class DrillLoop implements Runnable {

    /**
     * The pause after a round: a millisecond for every two drills, within these bounds. Without it, the drills run so far ahead of
     * the compilers that each loop is also compiled on its own. They cannot stop either, since the JVM drops idle methods from C2's queue.
     */
    private static final int LEAST_PAUSE_MILLIS = 3, MOST_PAUSE_MILLIS = 16;

    /** Up to so few drills run their first rounds without a pause, since some job is likely to be waiting for them. */
    private static final int FEW = 12, SPRINT_ROUNDS = 32;

    /** Without a count of allocations, a kernel is trusted after so many rounds. */
    private static final int BLIND_ROUNDS = 1500;

    /**
     * If no kernel passes in so many pauses, the JVM is not going to compile them: its code cache is full, or a flag forbids
     * it. The rounds of one kernel would not tell, since it may wait behind all others in C2's queue.
     */
    private static final int MAX_PAUSES = 4000;

    /** These classes are loaded beforehand, since an application may close the class loader while this thread runs. */
    static final List<Class<?>> NEEDED = List.of(Course.class, ScalarNotice.class);

    static final int MEMORY_BYTES = 256 * 1024;

    /** The drills of one kernel that have yet to pass. */
    private static final class Course {
        final Kernel kernel;

        final List<Kernel.Drill> drills;

        int rounds;

        Course(Kernel kernel) {
            this.kernel = kernel;
            drills = new ArrayList<>(kernel.drills);
        }
    }

    private final List<Course> courses = new ArrayList<>();
    private final MemorySegment[] memory = new MemorySegment[Kernel.CALLS];
    private int pauses;

    @Override
    public void run() {
        while (takeOrders()) {
            try (Arena arena = Arena.ofConfined()) {
                allocate(arena);
                while (!courses.isEmpty()) {
                    stride();
                }
            } catch (NoClassDefFoundError unloaded) {
                // The application is done with starq, and needs no notice.
                release();
            } catch (RuntimeException | Error e) {
                // Nobody may wait for ever. The twins carry on, with the same results.
                giveUp(e.toString());
            }
        }
    }

    /**
     * An access checks whether its segment is confined to a thread, and C2 must see both answers. Only one call gets a confined
     * one: if more did, C2 would hoist the test of the owner out of the loop, fail on the other kind, and compile again.
     */
    private void allocate(Arena confined) {
        // C2 builds on the kinds of segment that are loaded so far, and would throw its code away when these turn up.
        var _ = new Object[] {MemorySegment.ofArray(new double[0]), MemorySegment.ofArray(new byte[0]), Arena.ofShared()
        };
        Arrays.fill(memory, Arena.ofAuto().allocate(MEMORY_BYTES));
        memory[0] = confined.allocate(MEMORY_BYTES);
    }

    private boolean takeOrders() {
        for (Kernel kernel : Heater.takeOrders(courses.isEmpty())) {
            courses.add(new Course(kernel));
        }
        return !courses.isEmpty();
    }

    /** Runs one round of each course, and pauses. */
    private void stride() {
        takeOrders();
        int waiting = 0;
        for (Iterator<Course> all = courses.iterator(); all.hasNext(); ) {
            Course course = all.next();
            if (passes(course)) {
                Heater.finish(course.kernel, true);
                all.remove();
                pauses = 0;
            }
            waiting += course.drills.size();
        }
        if (waiting == 0 || (waiting <= FEW && courses.getLast().rounds < SPRINT_ROUNDS)) {
            return;
        }
        if (++pauses > MAX_PAUSES) {
            giveUp("the JVM does not compile " + courses.getFirst().kernel);
        }
        LockSupport.parkNanos(1_000_000L * Math.clamp(waiting / 2, LEAST_PAUSE_MILLIS, MOST_PAUSE_MILLIS));
    }

    /** A drill that has passed stops, or the JVM would compile the kernel once more as a part of it. */
    private boolean passes(Course course) {
        course.rounds++;
        course.drills.removeIf(drill -> {
            long before = Allocation.count();
            for (int call = 0; call < memory.length; call++) {
                drill.run(call, memory[call]);
            }
            return before == Allocation.UNKNOWN ? course.rounds >= BLIND_ROUNDS : !Allocation.boxedSince(before);
        });
        return course.drills.isEmpty();
    }

    private void giveUp(String reason) {
        ScalarNotice.log(reason);
        release();
    }

    private void release() {
        courses.forEach(course -> Heater.finish(course.kernel, false));
        courses.clear();
        pauses = 0;
    }
}
