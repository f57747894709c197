package dev.starq.spark;

import dev.starq.Execution;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.spark.SparkException;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;

/** Starts the Spark jobs of the stages. */
record Driver(JavaSparkContext spark, Executor executor, Execution.Progress progress) {

    /** Runs a stage. What a task refused comes back as the exception that it was on the executor. */
    <T> T run(String stage, Callable<T> job) {
        String description = spark.getLocalProperty("spark.job.description");
        spark.setJobDescription("starq: " + stage);
        try {
            progress.update(stage, 0);
            T result = job.call();
            progress.update(stage, 1);
            return result;
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new CancellationException("interrupted");
        } catch (Exception e) {
            throw unwrap(stage, e);
        } finally {
            spark.setJobDescription(description);
        }
    }

    private static RuntimeException unwrap(String stage, Exception failure) {
        Throwable cause = failure;
        while (cause instanceof SparkException && cause.getCause() != null) {
            cause = cause.getCause();
        }
        return switch (cause) {
            case RuntimeException known -> known;
            case IOException file -> new UncheckedIOException(file);
            default -> new IllegalStateException("Spark failed while " + stage + ": " + cause, failure);
        };
    }

    /** Sends a value to each executor once, for the length of some work. */
    <V extends Serializable, T> T sharing(V value, Function<Broadcast<Parcel<V>>, T> work) {
        Broadcast<Parcel<V>> shared = spark.broadcast(new Parcel<>(value));
        try {
            return work.apply(shared);
        } finally {
            shared.unpersist(false);
        }
    }

    /** Returns the numbers up to {@code count}, each in a partition of its own. */
    JavaRDD<Integer> numbers(int count) {
        return spark.parallelize(IntStream.range(0, count).boxed().toList(), count);
    }
}
