package dev.starq.kernels.svd;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Element;
import dev.starq.kernels.Stored;
import dev.starq.kernels.Stored.Layout;
import dev.starq.kernels.Workers;
import dev.starq.testkit.Mat;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;

/** One SVD that a seed decides, held to the contract: any structure, shape, element type and rank. */
final class SvdTrial {

    private SvdTrial() {}

    static void run(long seed, int maxSide) {
        SplittableRandom choices = new SplittableRandom(seed);
        Random random = new Random(choices.nextLong());
        Structure structure = pick(List.of(Structure.values()), choices);
        Element element = pick(List.of(Element.values()), choices);
        int limit = choices.nextInt(3) == 0 ? 24 : maxSide, rows = 1 + choices.nextInt(limit);
        int cols = choices.nextInt(3) == 0 ? rows : 1 + choices.nextInt(limit), size = Math.min(rows, cols);
        Batch a = Stored.of(element, Layout.PACKED, List.of(structure.make(rows, cols, element.parts() == 2, random)));
        int rank = 1 + choices.nextInt(choices.nextBoolean() ? size : Math.min(size, 12));
        try {
            boolean full = choices.nextInt(4) == 0;
            Svd thin = Svd.of(a, full ? rows : size, full ? cols : size, Layout.PACKED, 1)
                    .getFirst()
                    .assertContract();
            Svd truncated = Svd.of(a, rank, rank, Layout.PACKED, 1).getFirst().assertContract();
            // A thin SVD that meets the contract is the reference: its values are right to its residual.
            double[] values = thin.values();
            double slack = Svd.THRESHOLD * Math.max(rows, cols) * Math.ulp(values[0]) + 4 * thin.eps() * values[0];
            assertThat(truncated.values()).containsExactly(Arrays.copyOf(values, rank), within(slack));
            assertShrinks(a, thin, values[rank - 1] * choices.nextDouble(0.5, 1.1), slack);
        } catch (AssertionError | RuntimeException e) {
            throw new AssertionError(
                    "seed %d: %s, %dx%d %s, rank %d: %s".formatted(seed, structure, rows, cols, element, rank, e), e);
        }
    }

    private static <T> T pick(List<T> options, SplittableRandom choices) {
        return options.get(choices.nextInt(options.size()));
    }

    private static void assertShrinks(Batch a, Svd thin, double threshold, double slack) {
        Batch out = Stored.blank(a.element(), Layout.PACKED, (int) a.rows(), (int) a.cols(), 1);
        FacewiseSvd.shrink(a, threshold, out, Workers.of(1));
        double[] lowered = Arrays.stream(thin.values())
                .map(value -> Math.max(0, value - threshold))
                .toArray();
        Mat expected = thin.u()
                .columns(0, lowered.length)
                .times(Mat.diagonal(lowered))
                .times(thin.v().columns(0, lowered.length).adjoint());
        assertThat(Stored.read(out, 0).minus(expected).norm())
                .as("shrunk")
                .isLessThanOrEqualTo(slack + 8 * thin.eps() * thin.a().norm());
    }
}
