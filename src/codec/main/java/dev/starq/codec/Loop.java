package dev.starq.codec;

import java.io.Serializable;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/** Runs a task for each index, perhaps on several threads. The codec's results do not depend on which. */
public interface Loop {
    /** Runs the tasks in turn on the calling thread. It can be sent to another JVM. */
    Loop SERIAL =
            (Loop & Serializable) (count, task) -> IntStream.range(0, count).forEach(task);

    void run(int count, IntConsumer task);
}
