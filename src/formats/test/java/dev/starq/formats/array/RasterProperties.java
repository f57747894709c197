package dev.starq.formats.array;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starq.ElementType;
import dev.starq.Tensor;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;

class RasterProperties {
    /** Each number is looked up in the bytes by its own index, with ByteBuffer as the decoder. */
    @Property(seed = "1", shrinking = ShrinkingMode.OFF)
    void everyOrderOfAxesAndBytesGivesTheSameCells(@ForAll long seed) throws IOException {
        Random random = new Random(seed);
        Shape shape = new Shape(random.ints(random.nextInt(3, 6), 1, 11).boxed().toList());
        List<Integer> axes =
                new ArrayList<>(IntStream.range(0, shape.axes()).boxed().toList());
        Collections.shuffle(axes, random);
        NumberType type = List.of(
                        NumberType.UINT8, NumberType.INT16, NumberType.UINT16, NumberType.INT32, NumberType.UINT32)
                .get(random.nextInt(5));
        ByteOrder byteOrder = random.nextBoolean() ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN;
        Raster raster = new Raster(
                shape, type, byteOrder, axes.stream().mapToInt(axis -> axis).toArray());
        byte[] bytes = new byte[(int) raster.bytes()];
        random.nextBytes(bytes);

        Tensor a = Grid.allocate(Arena.ofAuto(), ElementType.FLOAT64, shape, ModeOrder.PLAIN);
        raster.read(new ByteArrayInputStream(bytes), Grid.unfolding(a, shape, ModeOrder.PLAIN));
        double[] expected = new double[(int) shape.count()];
        Arrays.setAll(
                expected, cell -> number(ByteBuffer.wrap(bytes).order(byteOrder), type, place(cell, shape, axes)));
        assertThat(Arrays.mismatch(a.toDoubleArray(), expected)).isEqualTo(-1);

        ByteArrayOutputStream out = new ByteArrayOutputStream();
        raster.write(Grid.unfolding(a, shape, ModeOrder.PLAIN), out);
        assertThat(Arrays.mismatch(out.toByteArray(), bytes)).isEqualTo(-1);
    }

    @Example
    void rowsAndColumnsPassOverAxesOfSizeOne() {
        assertThat(Grid.folded(Shape.of(1, 33, 52, 57), 1).sizes()).containsExactly(52, 57, 33);
        assertThat(ModeOrder.leading(1).folded(Shape.of(1, 33, 52, 57)).sizes()).containsExactly(1, 52, 33 * 57);
        assertThat(Grid.folded(Shape.of(1, 9, 8), 2).sizes()).containsExactly(1, 9, 8);
    }

    /** Returns where the cell with a column-major number lies in a file whose axes run in another order. */
    private static int place(int cell, Shape shape, List<Integer> fastestFirst) {
        int[] index = new int[shape.axes()];
        for (int axis = 0, rest = cell; axis < index.length; rest /= shape.size(axis++)) {
            index[axis] = rest % shape.size(axis);
        }
        int place = 0;
        for (int axis : fastestFirst.reversed()) {
            place = place * shape.size(axis) + index[axis];
        }
        return place;
    }

    private static double number(ByteBuffer bytes, NumberType type, int place) {
        return switch (type) {
            case UINT8 -> Byte.toUnsignedInt(bytes.get(place));
            case INT16 -> bytes.getShort(2 * place);
            case UINT16 -> bytes.getChar(2 * place);
            case INT32 -> bytes.getInt(4 * place);
            default -> (double) Integer.toUnsignedLong(bytes.getInt(4 * place));
        };
    }
}
