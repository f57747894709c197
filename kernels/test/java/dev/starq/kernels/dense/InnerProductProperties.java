package dev.starq.kernels.dense;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Element;
import dev.starq.kernels.Stored;
import dev.starq.kernels.Workers;
import dev.starq.kernels.jit.DoubleWidth;
import dev.starq.kernels.jit.Platform;
import dev.starq.testkit.Mat;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

class InnerProductProperties {

    @Property(seed = "9")
    void theKernelHasTheBitsOfItsTwin(@ForAll @IntRange(min = 1, max = 60) int steps, @ForAll boolean single) {
        int length = 2 * DoubleWidth.LANES * steps;
        double[] x = new Random(steps)
                .doubles(length)
                .map(value -> single ? (float) value : value)
                .toArray();
        double[] sums = new double[2 * DoubleWidth.LANES], expected = sums.clone();
        InnerProduct.twin(x, x, length, expected);
        assertThat(Arrays.stream(expected).sum())
                .isCloseTo(Arrays.stream(x).map(value -> value * value).sum(), within(1e-11));
        if (Platform.VECTOR) {
            MemorySegment column = Stored.of(
                            single ? Element.FLOAT32 : Element.FLOAT64,
                            Stored.Layout.PACKED,
                            List.of(Mat.of(length, 1, (i, _) -> x[i])))
                    .data();
            if (single) {
                InnerProduct.Vectors.ofFloats(column, 0, column, 0, steps, sums);
            } else {
                InnerProduct.Vectors.ofDoubles(column, 0, column, 0, steps, sums);
            }
            assertThat(sums).isEqualTo(expected);
        }
    }

    @Property(seed = "8", tries = 150)
    void theInnerProductMatchesTheDefinitionAtAnyScale(
            @ForAll Element element,
            @ForAll @IntRange(min = 1, max = 300) int rows,
            @ForAll @IntRange(min = 1, max = 40) int cols,
            @ForAll @IntRange(min = -1, max = 1) int size,
            @ForAll long seed) {
        Random random = new Random(seed);
        // The squares of these scales are beyond the range of single precision.
        List<Mat> slices = Stream.generate(
                        () -> Mat.random(rows, cols, true, random).times(Math.pow(1e25, size)))
                .limit(1 + random.nextInt(12))
                .toList();
        Batch a = Stored.of(element, Stored.anyLayout(random), slices),
                b = Stored.of(element, Stored.anyLayout(random), slices);
        double expected = Stored.read(a).stream()
                .flatMap(slice -> Stream.concat(Stream.of(slice.re), Stream.of(slice.im)))
                .flatMapToDouble(Arrays::stream)
                .map(part -> part * part)
                .sum();

        assertThat(Norms.innerProduct(a, b, Workers.of(2)) / expected).isCloseTo(1, within(30 * Math.ulp(1.0)));
        assertThat(Norms.of(a, Workers.of(2)) / Math.sqrt(expected)).isCloseTo(1, within(30 * Math.ulp(1.0)));
    }
}
