package dev.starq;

import static dev.starq.ElementType.COMPLEX64;
import static dev.starq.ElementType.FLOAT32;
import static dev.starq.ElementType.FLOAT64;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SegmentAllocator;
import java.lang.foreign.ValueLayout;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CancellationException;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Views, memory, threads and the errors for wrong operands. */
class TensorTest {

    private final Arena arena = Arena.ofAuto();
    private final TensorOps ops = TensorOps.of(arena);
    private final Tensor ramp = Tensor.allocate(arena, FLOAT64, 2, 3, 4)
            .copyFrom(IntStream.range(0, 24).asDoubleStream().toArray());

    @Test
    void viewsShareMemory() {
        assertThat(ramp.segment().address() % 64).isZero();
        assertThat(ramp.tube(1, 2).toDoubleArray()).containsExactly(5, 11, 17, 23);
        assertThat(ramp.slice(1).range(Mode.TWO, 1, 3).toFloatArray()).containsExactly(8, 9, 10, 11);
        ramp.permute(Mode.THREE, Mode.ONE, Mode.TWO).set(3, 0, 1, -1);
        assertThat(ramp.get(0, 1, 3)).isEqualTo(-1);
        assertThatThrownBy(() -> ramp.get(2, 0, 0))
                .isInstanceOf(IndexOutOfBoundsException.class)
                .hasMessageContaining("2x3x4");
    }

    @Test
    void complexPartsAreViews() {
        Tensor z = Tensor.allocate(arena, COMPLEX64, 2, 1, 1).copyFrom(new float[] {1, 2, 3, 4});
        assertThat(z.realPart().toDoubleArray()).containsExactly(1, 3);
        assertThat(z.imaginaryPart().toDoubleArray()).containsExactly(2, 4);
        assertThatThrownBy(() -> Tensor.allocate(arena, FLOAT32, 2, 1, 1).copyFrom(z))
                .hasMessageContaining("realPart");
    }

    @Test
    void aMappedFileIsATensor(@TempDir Path folder) throws IOException {
        Path file = Files.write(folder.resolve("raw"), ramp.segment().toArray(ValueLayout.JAVA_BYTE));
        try (Arena mapping = Arena.ofShared()) {
            Tensor mapped = Tensor.map(mapping, file, 48, FLOAT64, 2, 3, 3), same = ramp.range(Mode.THREE, 1, 4);
            StarAlgebra star = Setting.algebra(Transform.dct(3, 2));
            assertThat(star.forward(mapped).toDoubleArray())
                    .isEqualTo(star.forward(same).toDoubleArray());
            assertThatThrownBy(() -> mapped.copyFrom(same)).hasMessageContaining("read-only");
            assertThatThrownBy(() -> Tensor.map(mapping, file, 8, FLOAT64, 2, 3, 4))
                    .isInstanceOf(IOException.class)
                    .hasMessageContaining("192 bytes");
        }
    }

    @Test
    @Tag("slow")
    void hugeSizesWorkOrStateTheBytes() {
        int most = Integer.MAX_VALUE;
        assertThatThrownBy(() -> Tensor.allocate(arena, FLOAT64, most, most, most))
                .hasMessageContaining("needs 79228162403583873202826248184 bytes");
        assertThatThrownBy(() -> Tensor.allocate(arena, FLOAT64, 100_000, 100_000, 100_000))
                .hasMessageContaining("needs 8000000000000000 bytes");
        assertThatThrownBy(() -> Tensor.wrap(ramp.segment(), FLOAT64, 2048, 2048, 1024))
                .hasMessageContaining("needs 34359738368 bytes");
        assertThatThrownBy(() ->
                        Tensor.wrap(ramp.segment(), FLOAT64, new int[] {2, 3, 4}, new long[] {1, 2, Long.MAX_VALUE}, 0))
                .hasMessageContaining("beyond");

        MemorySegment column = arena.allocateFrom(
                ValueLayout.JAVA_DOUBLE, new Random(1).doubles(2048).toArray());
        Tensor repeated = Tensor.wrap(column, FLOAT64, new int[] {2048, 1025, 1024}, new long[] {1, 0, 0}, 0);
        assertThat(repeated.elementCount()).isGreaterThan(most);
        assertThat(repeated.norm() / repeated.slice(0).norm()).isCloseTo(32, within(1e-12));
    }

    @Test
    void mismatchesNameBothSides() {
        Tensor single = Tensor.allocate(arena, FLOAT32, 2, 3, 4);
        assertThatThrownBy(() -> ops.add(ramp, single)).hasMessageContainingAll("2x3x4 FLOAT64", "2x3x4 FLOAT32");
        assertThatThrownBy(() -> ops.facewiseProduct(ramp, ramp.range(Mode.TWO, 0, 1)))
                .hasMessageContainingAll("2x3x4", "2x1x4");
        assertThatThrownBy(() -> ops.modeProduct(ramp, Mode.THREE, ramp.slice(0)))
                .hasMessageContainingAll("2x3x4", "2x3x1");
        assertThatThrownBy(() -> Setting.algebra(Transform.dct(5, 2)).transpose(ramp))
                .hasMessageContainingAll("2x3x4", "5x2 dct");
    }

    @Test
    void aClosedArenaIsNamed() {
        Tensor gone;
        try (Arena closing = Arena.ofConfined()) {
            gone = Tensor.allocate(closing, FLOAT64, 3, 1, 4);
        }
        assertThatThrownBy(() -> ops.facewiseProduct(ramp, gone))
                .isInstanceOf(IllegalStateException.class)
                .hasMessageContainingAll("a (2x3x4 FLOAT64) is open", "b (3x1x4 FLOAT64) is closed");
    }

    @Test
    void anOutputMustLieApart() {
        Tensor square = ramp.range(Mode.TWO, 0, 2);
        Tensor repeating = Tensor.wrap(arena.allocate(32), FLOAT64, new int[] {2, 2, 4}, new long[] {1, 2, 0}, 0);
        assertThatThrownBy(() -> ops.facewiseProductInto(square, square, square))
                .hasMessageContaining("overlaps");
        assertThatThrownBy(() -> ops.facewiseProductInto(square, square, repeating))
                .hasMessageContaining("several elements in one place");
    }

    @Test
    void aConfinedArenaAndADirtyAllocatorWork() {
        try (Arena confined = Arena.ofConfined()) {
            SegmentAllocator dirty =
                    (bytes, alignment) -> confined.allocate(bytes, alignment).fill((byte) -1);
            Tensor a = large(confined);
            for (Transform transform : List.of(Transform.fitted(a, 9), Transform.identity(30, 9))) {
                TensorSvd svd =
                        StarAlgebra.of(transform, dirty, Execution.onThreads(4)).svd(a, Truncation.energy(0.9));
                assertThat(ops.subtract(a, svd.reconstruct()).norm() / a.norm())
                        .isCloseTo(svd.error().relative(), within(1e-12));
            }
        }
    }

    @Test
    void longWorkReportsProgressAndStopsOnInterrupt() {
        Tensor a = large(arena);
        List<Double> shares = new ArrayList<>();
        Execution interrupting = Execution.onThreads(2).withProgress((stage, share) -> {
            if (stage.equals("slice SVDs")) {
                shares.add(share);
                Thread.currentThread().interrupt();
            }
        });

        assertThatThrownBy(() -> StarAlgebra.of(
                                Transform.dct(30, 30), arena, interrupting.withProgress((stage, share) -> {
                                    throw new ArithmeticException(stage);
                                }))
                        .svd(a, Truncation.thin()))
                .hasMessage("transforming");
        assertThatThrownBy(() -> StarAlgebra.of(Transform.dct(30, 30), arena, interrupting)
                        .svd(a, Truncation.thin()))
                .isInstanceOf(CancellationException.class);
        assertThat(Thread.interrupted()).isTrue();
        assertThat(shares).singleElement().satisfies(share -> assertThat(share).isStrictlyBetween(0.0, 1.0));
    }

    private static Tensor large(Arena memory) {
        return Tensor.allocate(memory, FLOAT64, 100, 90, 30)
                .copyFrom(new Random(2).doubles(270_000).toArray());
    }
}
