package dev.starq.kernels.pack;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Element;
import dev.starq.kernels.Stored;
import dev.starq.kernels.Stored.Layout;
import dev.starq.kernels.View;
import dev.starq.kernels.Workers;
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
        Element target = random.nextBoolean()
                ? element
                : element.isSingle() ? element.wide() : Element.ofFloats(element.parts());
        MemorySegment expected = Stored.of(target, out, Stored.read(from)).data();
        Batch whole = Stored.blank(target, out, rows, cols, count),
                singly = Stored.blank(target, out, rows, cols, count);
        Batch turned = Stored.blank(target, out, rows, cols, count),
                direct = Stored.blank(target, out, rows, cols, count);
        int parts = element.parts();
        double[] array = new double[rows * cols * count * parts];
        View interleaved = new View()
                .on(array, element.wide(), 0)
                .shaped(rows, cols, count)
                .strided((long) parts * count * cols, (long) parts * count, parts)
                .conjugateIf(random.nextBoolean());

        Workers.alone(0, workspace -> {
            Transfer transfer = Transfer.of(workspace);
            transfer.copy(new View().of(from), new View().of(direct));
            transfer.read(transfer.view(from), array);
            transfer.write(array, transfer.view(whole));
            transfer.copy(transfer.view(from), interleaved);
            transfer.copy(interleaved, transfer.view(turned));
            Dense slice = new Dense(parts), adjoint = new Dense(parts);
            for (int s = 0; s < count; s++) {
                transfer.read(transfer.view(from).slice(s), slice);
                transfer.read(transfer.view(slice).adjoint(), adjoint);
                transfer.write(adjoint, 0, transfer.view(singly).slice(s).adjoint());
            }
        });

        for (Batch copy : List.of(direct, whole, turned, singly)) {
            assertThat(copy.data().mismatch(expected)).isEqualTo(-1);
        }
    }

    private static int size(Random random, int most) {
        return (int) Math.pow(most + 1, random.nextDouble());
    }
}
