package dev.starq.kernels.copy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Element;
import dev.starq.kernels.Stored;
import dev.starq.kernels.Stored.Layout;
import dev.starq.testkit.Mat;
import java.lang.foreign.MemorySegment;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class TransferProperties {

    @Property(seed = "1", tries = 600)
    void everyRouteMovesEachNumberAndLeavesTheGaps(
            @ForAll Element element,
            @ForAll Layout in,
            @ForAll Layout out,
            @ForAll boolean conjugated,
            @ForAll long seed) {
        Random random = new Random(seed);
        int rows = size(random, 300), cols = size(random, 300), count = size(random, 1 + 20_000 / (rows * cols));
        List<Mat> slices = Stream.generate(() -> Mat.random(rows, cols, true, random))
                .limit(count)
                .toList();
        Batch stored = Stored.of(element, in, slices),
                from = conjugated ? stored.adjoint().transpose() : stored;
        MemorySegment expected =
                Stored.of(element, out, Stored.read(from)).first().data();
        Batch direct = Stored.blank(element, out, rows, cols, count),
                whole = Stored.blank(element, out, rows, cols, count);
        Batch singly = Stored.blank(element, out, rows, cols, count);
        int stride = rows * element.parts() + 3;
        double[] array = new double[stride * cols * count + 1];
        Transfer transfer = new Transfer();

        transfer.copy(from, direct);
        transfer.read(from, array);
        transfer.write(array, whole);
        for (int s = 0; s < count; s++) {
            transfer.read(from.get(s), array, 1, stride);
            transfer.write(array, 1, stride, singly.get(s));
        }

        for (Batch copy : List.of(direct, whole, singly)) {
            assertThat(copy.first().data().mismatch(expected)).isEqualTo(-1);
        }
    }

    private static int size(Random random, int most) {
        return (int) Math.pow(most + 1, random.nextDouble());
    }
}
