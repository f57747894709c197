package dev.starq.spark;

import dev.starq.Block;
import dev.starq.command.cluster.ClusterOutput;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.lang.foreign.SegmentAllocator;
import java.nio.ByteBuffer;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaPairRDD;
import scala.Tuple2;

/**
 * Writes a restored array as consecutive parts of its file. Hadoop's files are written from start to end, while a block
 * of tubes is scattered over the file; so the bytes are shuffled to the part that they belong to.
 */
record Parts(ClusterOutput output, HadoopFolder folder) implements Serializable {

    /** Returns the names of the parts, in order. */
    List<String> write(Driver driver) {
        Executor executor = driver.executor();
        int count = Math.toIntExact(Math.ceilDiv(bytes(), length()));
        return driver.sharing(
                this,
                shared -> driver.run("restoring", () -> {
                    JavaPairRDD<Integer, byte[]> runs = driver.numbers(
                                    output.tubes().runs())
                            .flatMapToPair(run -> shared.value().shared().cut(run, executor.begin()))
                            .partitionBy(new Ranges(count, 1));
                    try {
                        return runs.mapPartitionsWithIndex(
                                        (part, own) -> List.of(
                                                        shared.value().shared().join(part, own))
                                                .iterator(),
                                        false)
                                .collect();
                    } finally {
                        runs.rdd().cleanShuffleDependencies(false);
                    }
                }));
    }

    private long bytes() {
        return output.bytes();
    }

    private int length() {
        return Math.clamp(bytes() / 16, 1 << 20, 1 << 26);
    }

    private Iterator<Tuple2<Integer, byte[]>> cut(int run, Supplier<SegmentAllocator> scratch) {
        return output.tubes()
                .run(run)
                .flatMap(index -> cut(output.tubes().load(index, scratch.get())))
                .iterator();
    }

    /** Returns the block's runs in each part: where each starts, its length, and its bytes. */
    private Stream<Tuple2<Integer, byte[]>> cut(Block block) {
        Map<Integer, ByteArrayOutputStream> parts = new TreeMap<>();
        try {
            output.write(block, (position, bytes, from, length) -> {
                for (int done = 0, piece; done < length; done += piece) {
                    int part = (int) ((position + done) / length()), start = (int) ((position + done) % length());
                    piece = Math.min(length - done, length() - start);
                    ByteArrayOutputStream out = parts.computeIfAbsent(part, _ -> new ByteArrayOutputStream());
                    out.writeBytes(
                            ByteBuffer.allocate(8).putInt(start).putInt(piece).array());
                    out.write(bytes, from + done, piece);
                }
            });
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return parts.entrySet().stream()
                .map(part -> new Tuple2<>(part.getKey(), part.getValue().toByteArray()));
    }

    /** Each attempt writes a file of its own, and the driver hears only of one that is whole. */
    private String join(int part, Iterator<Tuple2<Integer, byte[]>> runs) throws IOException {
        byte[] content = new byte[(int) Math.min(length(), bytes() - (long) part * length())];
        byte[] prefix = output.prefix();
        int start = (int) Math.min(prefix.length, (long) part * length());
        System.arraycopy(prefix, start, content, 0, Math.min(prefix.length - start, content.length));
        while (runs.hasNext()) {
            for (ByteBuffer in = ByteBuffer.wrap(runs.next()._2()); in.hasRemaining(); ) {
                in.get(content, in.getInt(), in.getInt());
            }
        }
        String name = "part-" + part + "-" + TaskContext.get().taskAttemptId();
        folder.write(name, out -> out.write(content));
        return name;
    }
}
