package dev.starq.bench;

import java.lang.management.CompilationMXBean;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.function.Supplier;

/**
 * One way to do the work of a row, with its memory set up.
 *
 * @param answer numbers that every side of the row must agree on after a run; none if the sides' work differs
 */
record Side(Runnable work, Supplier<double[]> answer) {

    private static final int MAX_HEAT_SPANS = 12;

    /** The compiler counts as quiet below this share of the time. */
    private static final double QUIET_SHARE = 0.06;

    /** Runs for at least so many spans of time, and until the JIT compiler has had next to nothing to do in one. */
    void heat(long spanMillis, int spans) {
        CompilationMXBean compiler = ManagementFactory.getCompilationMXBean();
        long compiling = Long.MAX_VALUE;
        for (int span = 0; span < MAX_HEAT_SPANS && (span < spans || compiling > QUIET_SHARE * spanMillis); span++) {
            long before = compiler.getTotalCompilationTime();
            for (long end = System.nanoTime() + 1_000_000 * spanMillis; System.nanoTime() < end; ) {
                work.run();
            }
            compiling = compiler.getTotalCompilationTime() - before;
        }
    }

    /** Throws unless the answer of the first side is within a relative distance of those of the others. */
    static void requireAgreement(String name, List<Side> sides, double tolerance) {
        double[] ours = sides.getFirst().answer().get();
        for (Side peer : sides.subList(1, sides.size())) {
            double[] theirs = peer.answer().get();
            double difference = 0, norm = 0;
            for (int i = 0; i < Math.min(ours.length, theirs.length); i++) {
                difference += (ours[i] - theirs[i]) * (ours[i] - theirs[i]);
                norm += theirs[i] * theirs[i];
            }
            boolean agree = ours.length == theirs.length && Math.sqrt(difference) <= tolerance * Math.sqrt(norm);
            if (theirs.length > 0 && !agree) {
                throw new IllegalStateException(
                        name + ": the sides' answers differ by " + Math.sqrt(difference / norm));
            }
        }
    }

    Side after(Runnable first) {
        return new Side(
                () -> {
                    first.run();
                    work.run();
                },
                answer);
    }

    Side unchecked() {
        return new Side(work, () -> new double[0]);
    }
}
