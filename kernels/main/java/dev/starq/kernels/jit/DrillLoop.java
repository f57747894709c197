package dev.starq.kernels.jit;

import java.lang.foreign.Arena;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** The warm-up thread. It drills the kernels on order until their drills allocate nothing, and ends when none is left. */
final class DrillLoop implements Runnable {

    /** So many rounds of a drill usually send its method to C2. One kernel at a time runs them, in the order of need. */
    private static final int SPRINT_ROUNDS = 160;

    private static final int ROUNDS_PER_STRIDE = 8;

    /** After its sprint a drill pauses between rounds. It cannot stop: the JVM drops idle methods from C2's queue. */
    private static final long PAUSE_NANOS = 1_000_000;

    /** Without a count of allocations, a kernel is trusted after so many rounds. */
    private static final int BLIND_ROUNDS = 1500;

    /**
     * If no kernel passes in so many pauses, the JVM is not going to compile them: its code cache is full, or a flag forbids
     * it. The rounds of one kernel would not tell, since it may wait behind all others in C2's queue.
     */
    private static final int MAX_PAUSES = 6000;

    /** The drills of one kernel that have yet to pass. */
    private static final class Course {
        final Kernel kernel;

        @Nullable
        List<Runnable> drills;

        int rounds;

        Course(Kernel kernel) {
            this.kernel = kernel;
        }
    }

    private final List<Course> courses = new ArrayList<>();
    private int pauses;

    @Override
    public void run() {
        while (takeOrders()) {
            try (Arena arena = Arena.ofConfined()) {
                while (!courses.isEmpty()) {
                    stride(arena);
                }
            } catch (RuntimeException | Error e) {
                // Nobody may wait for ever. The twins carry on, with the same results.
                giveUp(e.toString());
            }
        }
    }

    private boolean takeOrders() {
        for (Kernel kernel : Heater.takeOrders(courses.isEmpty())) {
            courses.add(new Course(kernel));
        }
        return !courses.isEmpty();
    }

    /** One round of each course that is waiting for C2, and several of the first that is not. */
    private void stride(Arena arena) {
        takeOrders();
        for (int i = 0; i < courses.size(); i++) {
            Course course = courses.get(i);
            boolean sprinting = course.rounds < SPRINT_ROUNDS;
            if (passes(course, sprinting ? ROUNDS_PER_STRIDE : 1, arena)) {
                Heater.finish(courses.remove(i).kernel, true);
                pauses = 0;
                return;
            }
            if (sprinting) {
                return;
            }
        }
        if (++pauses > MAX_PAUSES) {
            giveUp("the JVM does not compile " + courses.getFirst().kernel);
        }
        // Uncompiled rounds are dear, so each further course that waits makes the pause longer.
        LockSupport.parkNanos(PAUSE_NANOS * Math.min(courses.size(), 12));
    }

    private static boolean passes(Course course, int rounds, Arena arena) {
        if (course.drills == null) {
            course.drills = new ArrayList<>(course.kernel.drills.create(arena));
        }
        for (int round = 0; round < rounds && !course.drills.isEmpty(); round++, course.rounds++) {
            // A drill that has passed stops, or the JVM would compile the kernel once more as a part of it.
            for (int i = course.drills.size() - 1; i >= 0; i--) {
                long before = Allocation.count();
                course.drills.get(i).run();
                if (before == Allocation.UNKNOWN ? course.rounds >= BLIND_ROUNDS : !Allocation.boxedSince(before)) {
                    course.drills.remove(i);
                }
            }
        }
        return course.drills.isEmpty();
    }

    private void giveUp(String reason) {
        courses.forEach(course -> Heater.finish(course.kernel, false));
        courses.clear();
        pauses = 0;
        ScalarNotice.log(reason);
    }
}
