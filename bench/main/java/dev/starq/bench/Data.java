package dev.starq.bench;

import dev.starq.ElementType;
import dev.starq.Tensor;
import dev.starq.formats.InputFile;
import dev.starq.formats.array.Grid;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.SplittableRandom;

/** The inputs: off-heap, column-major and aligned, for every side alike. They live until {@link #release}. */
final class Data {

    static final Path ROOT = Path.of(System.getProperty("starq.root", "."));
    static final Path SHARED = ROOT.resolve("../shared").normalize();

    private static Arena arena = Arena.ofShared();

    private Data() {}

    static MemorySegment allocate(long bytes, long alignment) {
        return arena.allocate(bytes, alignment);
    }

    /** Frees every input, result and workspace so far. */
    static void release() {
        arena.close();
        arena = Arena.ofShared();
    }

    static Tensor zeros(ElementType type, int n1, int n2, int n3) {
        return Tensor.allocate(Data::allocate, type, n1, n2, n3);
    }

    static Tensor zeros(int n1, int n2, int n3) {
        return zeros(ElementType.FLOAT64, n1, n2, n3);
    }

    static Tensor gaussian(ElementType type, int n1, int n2, int n3, long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        double[] values = new double[n1 * n2 * n3 * (type.isComplex() ? 2 : 1)];
        for (int i = 0; i < values.length; i++) {
            values[i] = random.nextGaussian();
        }
        return zeros(type, n1, n2, n3).copyFrom(values);
    }

    /** Returns drifting waves and noise: a spectrum that decays along every mode, as in video. */
    static Tensor scene(int n1, int n2, int n3) {
        Tensor a = gaussian(ElementType.FLOAT64, n1, n2, n3, 3);
        for (int k = 0; k < n3; k++) {
            for (int j = 0; j < n2; j++) {
                for (int i = 0; i < n1; i++) {
                    double x = (double) i / n1, y = (double) j / n2, t = (double) k / n3;
                    a.set(i, j, k, 100 + 3 * a.get(i, j, k) + 40 * Math.sin(30 * x * y + 25 * t * (x - y)));
                }
            }
        }
        return a;
    }

    /** Returns how many doubles take as much memory as a tensor. */
    static long words(Tensor a) {
        return Math.ceilDiv(a.elementCount() * a.type().bytes(), Double.BYTES);
    }

    static boolean isSingle(ElementType type) {
        return type.real() == ElementType.FLOAT32;
    }

    static boolean hasRealData() {
        return Files.isDirectory(SHARED.resolve("data"));
    }

    static Tensor traffic() {
        return hasRealData() ? read("traffic.mat") : scene(120, 160, 120);
    }

    static Tensor jasper() {
        return hasRealData() ? read("jasper.hdr") : scene(100, 100, 198);
    }

    private static Tensor read(String name) {
        try {
            return InputFile.open(SHARED.resolve("data").resolve(name))
                    .read(null, Grid.DEFAULT_AXIS, Arena.global())
                    .tensor();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Returns the address of a frontal slice. */
    static long address(Tensor a, int slice) {
        return a.segment().address()
                + (long) slice * a.rows() * a.columns() * a.type().bytes();
    }
}
