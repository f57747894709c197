package dev.starq.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.starq.ElementType;
import dev.starq.Execution;
import dev.starq.Mode;
import dev.starq.StarAlgebra;
import dev.starq.Tensor;
import dev.starq.TensorOps;
import dev.starq.TensorSvd;
import dev.starq.Transform;
import dev.starq.Truncation;
import dev.starq.io.local.LocalArchives;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** SVDs, arrays and windows between files and memory. */
class EmbeddingTest {

    @AutoClose
    private final Arena arena = Arena.ofShared();

    private final TensorOps ops = TensorOps.of(arena);
    private final LocalArchives archives = LocalArchives.of();
    private final Random random = new Random(1);

    @TempDir
    Path folder;

    private Tensor noise(ElementType type, int n1, int n2, int n3) {
        return Tensor.allocate(arena, type, n1, n2, n3)
                .copyFrom(random.doubles((long) n1 * n2 * n3 * (type.isComplex() ? 2L : 1L), -1, 1)
                        .toArray());
    }

    private Tensor scene(int n1, int n2, int n3) {
        return Tensor.allocate(arena, ElementType.FLOAT64, n1, n2, n3)
                .setAll((i, j, k) -> 50 * Math.sin(0.01 * i * k + 0.03 * j) + random.nextDouble());
    }

    private double distance(Tensor a, Tensor b) {
        return ops.subtract(wide(a), wide(b)).norm() / b.norm();
    }

    private Tensor wide(Tensor a) {
        return Tensor.allocate(arena, ElementType.COMPLEX128, a.rows(), a.columns(), a.slices())
                .copyFrom(a);
    }

    @Test
    void aSavedSvdComesBackWithItsTransformAndRestoresAsAnyArchive() throws IOException {
        Path file = folder.resolve("a.starq");
        for (ElementType type :
                List.of(ElementType.FLOAT64, ElementType.FLOAT32, ElementType.COMPLEX128, ElementType.COMPLEX64)) {
            Tensor a = noise(type, 9, 7, 6);
            double tolerance = type.real() == ElementType.FLOAT32 ? 1e-5 : 1e-12;
            for (Transform transform : List.of(
                    Transform.tProduct(6),
                    Transform.dft(6, 3),
                    Transform.dft(6, 6).scaled(-2),
                    Transform.dct(6, 4).scaled(0.5),
                    Transform.dct(6, 4).scaled(1, 1),
                    Transform.identity(6, 6),
                    Transform.haar(6, 5).scaled(3),
                    Transform.fitted(a, 4),
                    Transform.fullRank(noise(ElementType.FLOAT64, 4, 6, 1)),
                    Transform.fullRank(noise(ElementType.FLOAT64, 8, 6, 1)),
                    Transform.alongAxes(Transform.tProduct(2), Transform.haar(3, 2)),
                    Transform.alongAxes(Transform.dct(2, 2), Transform.dct(3, 3))
                            .leading(3))) {
                for (Truncation truncation : List.of(Truncation.rank(3), Truncation.energy(0.2), Truncation.full())) {
                    if (!transform.isOrthogonal() && truncation.energyShare().isPresent()) {
                        continue;
                    }
                    TensorSvd svd = StarAlgebra.of(transform, arena).svd(a, truncation);
                    archives.save(svd, file);
                    TensorSvd opened = archives.open(file, arena);

                    String name = type + ", " + transform + ", " + truncation;
                    assertThat(opened.multirank()).as(name).isEqualTo(svd.multirank());
                    assertThat(opened.singularValues(0)).as(name).isEqualTo(svd.singularValues(0));
                    assertThat(opened.error().toString())
                            .as(name)
                            .isEqualTo(svd.error().toString());
                    assertThat(opened.type().real()).as(name).isEqualTo(type.real());
                    assertThat(distance(opened.transform().matrix(arena), transform.matrix(arena)))
                            .as(name)
                            .isLessThan(1e-13);
                    assertThat(distance(opened.reconstruct(), svd.reconstruct()))
                            .as(name)
                            .isLessThan(tolerance);
                    assertThat(distance(archives.read(file, Decompression.whole(), arena), svd.reconstruct()))
                            .as(name)
                            .isLessThan(tolerance);
                }
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"data", "dct", "dft", "haar", "identity"})
    void aCompressedArchiveOpensAsATrueSvd(String transform) throws IOException {
        Tensor a = scene(40, 30, 16);
        Path file = folder.resolve("a.starq");
        for (Compression.Precision precision : Compression.Precision.values()) {
            ArchiveInfo info = archives.compress(
                    a,
                    file,
                    Compression.of(Truncation.relativeError(0.05))
                            .withTransform(transform)
                            .withPrecision(precision));
            TensorSvd svd = archives.open(file, arena);
            Tensor u = svd.leftVectors(0);

            assertThat(distance(svd.reconstruct(), archives.read(file, Decompression.whole(), arena)))
                    .isLessThan(1e-12);
            assertThat(svd.error().relative()).isCloseTo(info.relativeError(), within(1e-15));
            assertThat(svd.error().norm()).isCloseTo(a.norm(), within(1e-6 * a.norm()));
            assertThat(ops.facewiseProduct(u.transposeSlices().conjugate(), u).norm())
                    .isCloseTo(Math.sqrt(u.columns()), within(1e-12));
        }
    }

    @Test
    void whatIsNoSvdOrHasNoErrorIsRefusedByName() throws IOException {
        Tensor a = scene(20, 20, 8);
        Path file = folder.resolve("a.starq");
        archives.compress(a, file, Compression.wavelet(0.05));
        assertThatThrownBy(() -> archives.open(file, arena)).hasMessageContaining("wavelet");
        archives.compress(a, file, Compression.of(Truncation.rank(2)).withNormalisation(true));
        assertThatThrownBy(() -> archives.open(file, arena)).hasMessageContaining("normalised");
        TensorSvd svd = StarAlgebra.of(Transform.dct(8, 2), arena).svd(a, Truncation.rank(1));
        assertThatThrownBy(() -> archives.save(svd.withError(1, Double.NaN, 0), file))
                .hasMessageContaining("withError");
    }

    @ParameterizedTest
    @ValueSource(strings = {"a.npy", "a.mat", "a.hdr", "a.tif", "a.nc"})
    void aTensorGoesThroughEveryFormat(String name) throws IOException {
        Tensor a = noise(ElementType.FLOAT32, 5, 4, 3).transposeSlices();
        a.set(1, 2, 0, Double.NaN);

        archives.writeArray(a, folder.resolve(name));

        assertThat(archives.readArray(folder.resolve(name), arena).toDoubleArray())
                .isEqualTo(a.toDoubleArray());
    }

    @Test
    void aWindowHoldsThoseCellsOfTheWholeUnderBothCodecs() throws IOException {
        Path file = folder.resolve("a.starq"), out = folder.resolve("window.npy");
        // The long tubes make the wavelet codec cut tiles both ways.
        Tensor a = scene(150, 170, 400);
        a.set(70, 80, 3, Double.NaN);
        for (Tensor input : List.of(a, a.transposeSlices())) {
            for (Compression how : List.of(
                    Compression.wavelet(0.05),
                    Compression.of(Truncation.rank(4)).withP(3))) {
                archives.compress(input, file, how);
                Decompression some = Decompression.whole().withSlices(2, 5);
                Tensor whole = archives.read(file, some, arena);
                for (int[] at :
                        new int[][] {{60, 100, 60, 100}, {149, 150, 0, 150}, {3, 140, 130, 131}, {100, 150, 101, 149}
                        }) {
                    Decompression window = some.withRows(at[0], at[1]).withColumns(at[2], at[3]);
                    double[] expected = whole.range(Mode.ONE, at[0], at[1])
                            .range(Mode.TWO, at[2], at[3])
                            .toDoubleArray();

                    assertThat(archives.decompress(file, out, window)).containsExactly(at[1] - at[0], at[3] - at[2], 3);
                    assertThat(archives.readArray(out, arena).toDoubleArray()).containsExactly(expected, within(1e-10));
                    assertThat(archives.read(file, window, arena).toDoubleArray())
                            .containsExactly(expected, within(1e-10));
                }
            }
        }
        assertThatThrownBy(() -> archives.read(file, Decompression.whole().withRows(5, 171), arena))
                .hasMessageContaining("the rows must lie within 0:170");
    }

    @Test
    void aCompressionFromWithinTheCallersOnlyThreadEnds() throws Exception {
        Tensor a = scene(200, 200, 20);
        Compression how = Compression.of(Truncation.relativeError(0.05));
        Path own = folder.resolve("own.starq"), lent = folder.resolve("lent.starq");
        archives.compress(a, own, how);
        try (ExecutorService one = Executors.newSingleThreadExecutor()) {
            LocalArchives borrowing = LocalArchives.of(Execution.onThreads(3).withExecutor(one));

            one.submit(() -> borrowing.compress(a, lent, how)).get(2, TimeUnit.MINUTES);
            assertThat(lent).hasSameBinaryContentAs(own);
            borrowing.compress(a, lent, how);
            assertThat(lent).hasSameBinaryContentAs(own);
        }
    }
}
