package dev.starq;

import static dev.starq.ElementType.FLOAT64;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.BitSet;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class OverlapProperties {

    @Property(seed = "1", tries = 2000)
    void tensorsOverlapExactlyIfTheyShareAByte(@ForAll long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        MemorySegment memory =
                random.nextBoolean() ? Arena.ofAuto().allocate(8000) : MemorySegment.ofArray(new byte[8000]);
        BitSet first = new BitSet(), second = new BitSet();
        Tensor a = view(memory, first, random), b = view(memory, second, random);

        assertThat(Overlap.exists(a, b)).isEqualTo(first.intersects(second));
    }

    @Test
    void slicesOfOneTensorAreCopiedToEachOther() {
        Tensor a = Tensor.allocate(Arena.ofAuto(), FLOAT64, 300, 200, 100).setAll((i, j, k) -> i + 1e3 * j + 1e6 * k);
        a.range(Mode.TWO, 0, 1).copyFrom(a.range(Mode.TWO, 7, 8));
        a.range(Mode.ONE, 150, 300).copyFrom(a.range(Mode.ONE, 0, 150));

        assertThat(a.get(151, 0, 99)).isEqualTo(1 + 7e3 + 99e6);
        assertThatThrownBy(() -> a.range(Mode.TWO, 0, 2).copyFrom(a.range(Mode.TWO, 1, 3)))
                .hasMessageContaining("overlaps");
    }

    private static Tensor view(MemorySegment memory, BitSet bytes, SplittableRandom random) {
        ElementType type = Setting.TYPES[random.nextInt(4)];
        int[] shape = random.ints(3, 1, 4).toArray();
        long[] strides = random.longs(3, -12, 13).toArray();
        int start = 2000 + random.nextInt(40) - 80 * type.bytes();
        for (int n = 0; n < shape[0] * shape[1] * shape[2]; n++) {
            long element = n % shape[0] * strides[0]
                    + n / shape[0] % shape[1] * strides[1]
                    + n / shape[0] / shape[1] * strides[2];
            int at = start + (int) (80 + element) * type.bytes();
            bytes.set(at, at + type.bytes());
        }
        return Tensor.wrap(memory.asSlice(start), type, shape, strides, 80);
    }
}
