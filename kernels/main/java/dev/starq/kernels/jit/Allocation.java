package dev.starq.kernels.jit;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;

/** Tells compiled vector code from the other kind by what it allocates, which is the same on any machine. */
final class Allocation {

    /** The count on a virtual thread, and where an application has switched counting off. */
    static final long UNKNOWN = -1;

    /** Less than the shortest run of a kernel allocates before it is compiled. */
    private static final long BOXING_BYTES = 256;

    private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();

    private Allocation() {}

    /** Returns the bytes that this thread has allocated so far, or {@link #UNKNOWN}. Takes about 20 ns. */
    static long count() {
        return THREADS.isThreadAllocatedMemorySupported() ? THREADS.getCurrentThreadAllocatedBytes() : UNKNOWN;
    }

    /** Returns whether vectors went to the heap since an earlier {@link #count}. */
    static boolean boxedSince(long before) {
        return before != UNKNOWN && count() - before > BOXING_BYTES;
    }
}
