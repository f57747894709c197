package dev.starq;

import dev.starq.kernels.jit.Heater;
import dev.starq.kernels.jit.Platform;
import dev.starq.kernels.jit.ScalarNotice;
import dev.starq.kernels.warmup.AllKernels;
import java.util.Objects;
import java.util.Optional;

/**
 * Which kernels this JVM runs. They are chosen once, when the library is first used. If the JVM then fails to compile a vector kernel, they count as scalar from there on.
 *
 * <p>Any thread may ask.
 */
public final class Engine {

    private static volatile boolean rehearsed;

    private Engine() {}

    /** {@return whether the vector kernels are in use, rather than their scalar twin} */
    public static boolean isVectorised() {
        return scalarReason().isEmpty();
    }

    /** {@return the width of the vector kernels in bits, or 0 if they are not in use} */
    public static int vectorBits() {
        return isVectorised() ? Platform.VECTOR_BITS : 0;
    }

    /** {@return whether the kernels use fused multiply-add instructions} */
    public static boolean hasFma() {
        return Platform.FMA;
    }

    /** {@return why the vector kernels are not in use, in words for a person} */
    public static Optional<String> scalarReason() {
        return Platform.VECTOR ? ScalarNotice.reason() : Optional.of(Platform.SCALAR_REASON);
    }

    /**
     * Gets every kernel compiled now rather than during the first calls. It takes about 4 seconds of processor time on a
     * Zen 5, and returns at once if it has run before. Results are the same without it.
     *
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public static void warmUp() {
        Heater.heat(AllKernels.list());
        if (!rehearsed) {
            Rehearsal.run();
            rehearsed = true;
        }
    }

    /**
     * Gets every kernel compiled, and then repeats the caller's own work on this thread until the JIT compiler has been quiet for
     * a second, or for 30 seconds at most. A loop of that work then runs at full speed from its start.
     *
     * @param work one round of the loop, on throwaway data of the real shapes and types
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public static void warmUp(Runnable work) {
        Objects.requireNonNull(work, "work");
        Heater.heat(AllKernels.list());
        Heater.settle(work);
    }
}
