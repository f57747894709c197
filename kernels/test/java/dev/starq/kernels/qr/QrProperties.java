package dev.starq.kernels.qr;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Element;
import dev.starq.kernels.Stored;
import dev.starq.kernels.Stored.Layout;
import dev.starq.kernels.Workers;
import dev.starq.testkit.Mat;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class QrProperties {

    @Property(seed = "1", tries = 300)
    void meetsLapacksRatios(@ForAll Element element, @ForAll long seed) {
        Random random = new Random(seed * 0x9e3779b97f4a7c15L);
        int limit = new int[] {6, 24, 24, 80, 240}[random.nextInt(5)];
        int rows = 1 + random.nextInt(limit),
                cols = 1 + random.nextInt(Math.min(limit, 90)),
                size = Math.min(rows, cols);
        int count = limit > 24 ? 1 : 18;
        boolean complex = element.parts() == 2;
        List<Mat> slices = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            int rank = random.nextBoolean() ? size : 1 + random.nextInt(size);
            double scale = random.nextInt(9) == 0 ? 0 : element.isSingle() ? 1 : Math.pow(1e200, random.nextInt(-1, 2));
            slices.add(Mat.random(rows, rank, complex, random)
                    .times(Mat.random(rank, cols, complex, random))
                    .times(scale));
        }
        Layout layout = Stored.anyLayout(random);
        Batch a = Stored.of(element, layout, slices);
        Batch q = Stored.blank(element, layout, rows, size, count),
                r = Stored.blank(element, layout, size, cols, count);

        FacewiseQr.decompose(a, q, r, Workers.of(2));

        for (int i = 0; i < count; i++) {
            Mat matrix = Stored.read(a, i), basis = Stored.read(q, i), upper = Stored.read(r, i);
            double limitOfRatio = 10 * rows * element.epsilon();
            assertThat(basis.orthogonalityDefect()).isLessThan(limitOfRatio);
            assertThat(basis.times(upper).minus(matrix).oneNorm()).isLessThanOrEqualTo(limitOfRatio * matrix.oneNorm());
            for (int row = 0; row < size; row++) {
                assertThat(upper.re[row][row]).isGreaterThanOrEqualTo(-0.0);
                assertThat(Math.abs(upper.im[row][row])).isZero();
                assertThat(upper.transpose()
                                .columns(row, row + 1)
                                .transpose()
                                .columns(0, row)
                                .norm())
                        .isZero();
            }
        }
    }
}
