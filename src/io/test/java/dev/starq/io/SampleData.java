package dev.starq.io;

import dev.starq.ElementType;
import dev.starq.Tensor;
import dev.starq.formats.InputFile;
import dev.starq.formats.array.Grid;
import dev.starq.formats.array.ModeOrder;
import dev.starq.formats.array.NumberType;
import dev.starq.formats.array.Shape;
import dev.starq.formats.description.Dataset;
import dev.starq.formats.description.Description;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;

/** Small arrays for the tests. */
final class SampleData {

    /** A 2x3x4 array in column-major order. */
    static final double[] RAMP = IntStream.range(0, 24).asDoubleStream().toArray();

    private SampleData() {}

    static Dataset read(Path file) throws IOException {
        return InputFile.open(file).read(null, Grid.DEFAULT_AXIS, Arena.ofAuto());
    }

    /** Returns the cells of an array in column-major order, however its axes are folded. */
    static double[] values(Path file) throws IOException {
        Dataset data = read(file);
        Shape shape = data.description().shape();
        Tensor plain = Grid.allocate(Arena.ofAuto(), data.tensor().type(), shape, ModeOrder.PLAIN);
        Grid.unfolding(plain, shape, ModeOrder.PLAIN).copyFrom(data.grid());
        return plain.toDoubleArray();
    }

    /** With a number for NaN, so that arrays can be compared within a tolerance. */
    static double[] marked(double[] values) {
        return Arrays.stream(values).map(x -> Double.isNaN(x) ? 1e9 : x).toArray();
    }

    static Dataset dataset(Shape shape, NumberType type, double[] values) {
        Tensor tensor = Grid.allocate(
                Arena.ofAuto(),
                type.isComplex() ? ElementType.COMPLEX128 : ElementType.FLOAT64,
                shape,
                ModeOrder.PLAIN);
        return new Dataset(new Description("", shape, type), ModeOrder.PLAIN, tensor.copyFrom(values));
    }

    /** 20x17x9, smooth but for a little noise. */
    static Dataset waves(boolean complex) {
        Random random = new Random(5);
        int parts = complex ? 2 : 1;
        double[] values = IntStream.range(0, 20 * 17 * 9 * parts)
                .mapToDouble(at -> {
                    int cell = at / parts, i = cell % 20, j = cell / 20 % 17, k = cell / 340;
                    return 3 + Math.sin(i * j / 40.0 + k / 2.0 + at % parts) + 0.02 * random.nextGaussian();
                })
                .toArray();
        return dataset(Shape.of(20, 17, 9), complex ? NumberType.COMPLEX128 : NumberType.FLOAT64, values);
    }
}
