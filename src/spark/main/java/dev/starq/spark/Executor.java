package dev.starq.spark;

import dev.starq.Engine;
import dev.starq.command.cluster.Tubes;
import java.io.Serializable;
import java.lang.foreign.Arena;
import java.lang.foreign.SegmentAllocator;
import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.apache.spark.SparkEnv;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.util.CollectionAccumulator;
import org.apache.spark.util.TaskCompletionListener;

/** What a task needs from the executor that runs it. It also tells the driver which kernels ran there. */
final class Executor implements Serializable {

    private static final long serialVersionUID = 1;

    private final CollectionAccumulator<String> reports;

    Executor(JavaSparkContext spark) {
        reports = spark.sc().collectionAccumulator();
    }

    /** Returns memory for one block after another, until the current task ends. */
    Supplier<SegmentAllocator> begin() {
        reports.add(SparkEnv.get().executorId() + " " + (Engine.isVectorised() ? "vector" : "scalar"));
        Arena arena = Arena.ofShared();
        TaskContext.get().addTaskCompletionListener((TaskCompletionListener) _ -> arena.close());
        return Tubes.scratch(arena);
    }

    /** Returns, on the driver, the kernels of each executor that has finished a task, by its ID. */
    Map<String, String> kernels() {
        Map<String, String> kernels = new TreeMap<>();
        for (String report : reports.value()) {
            int space = report.lastIndexOf(' ');
            kernels.put(report.substring(0, space), report.substring(space + 1));
        }
        return Collections.unmodifiableMap(kernels);
    }
}
