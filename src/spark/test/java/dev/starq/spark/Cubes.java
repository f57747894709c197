package dev.starq.spark;

import dev.starq.ElementType;
import dev.starq.Tensor;
import dev.starq.formats.array.Grid;
import dev.starq.formats.array.NumberType;
import dev.starq.formats.numpy.Npy;
import dev.starq.io.internal.output.AtomicFile;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.Path;
import java.util.Random;
import java.util.stream.IntStream;

/** Generated inputs. */
final class Cubes {

    private Cubes() {}

    /** A .npy file of waves and noise, with one cell of another value. */
    static Path write(Path file, ElementType type, int n1, int n2, int n3, double odd) throws IOException {
        Random random = new Random(7);
        double[] values = IntStream.range(0, n1 * n2 * n3 * (type.isComplex() ? 2 : 1))
                .mapToDouble(at -> Math.sin(at % n1 * (at / n1 % n2) / 700.0 + (double) at / (5 * n1 * n2))
                        + 0.02 * random.nextGaussian())
                .toArray();
        Tensor a = Tensor.allocate(Arena.ofAuto(), type, n1, n2, n3).copyFrom(values);
        a.set(n1 - 1, n2 - 2, 3, odd);
        AtomicFile.write(file, out -> Npy.write(Grid.of(a), NumberType.of(type), out));
        return file;
    }
}
