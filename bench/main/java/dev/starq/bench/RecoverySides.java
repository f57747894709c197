package dev.starq.bench;

import static dev.starq.bench.Blas.doubles;
import static dev.starq.bench.Data.address;
import static java.lang.foreign.ValueLayout.JAVA_DOUBLE;
import static java.lang.foreign.ValueLayout.JAVA_INT;

import dev.starq.ElementType;
import dev.starq.Execution;
import dev.starq.StarAlgebra;
import dev.starq.Tensor;
import dev.starq.Transform;
import dev.starq.bench.Blas.Routine;
import dev.starq.methods.Recovery;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SegmentAllocator;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.concurrent.atomic.AtomicReference;

/** Robust PCA under the t-product and completion under the DCT, of a cube of tubal rank 10. Both sides run the same rounds. */
final class RecoverySides {

    private static final int N = 100, RANK = 10;

    /** The schedule of {@link Recovery}. */
    private static final double FALL = 1.1;

    /** Robust PCA first clips the cells at this many times their median magnitude. The peer gets that for nothing. */
    private static final double HEADROOM = 64;

    private final boolean separate;
    private final Transform transform;
    private final Tensor x;

    private RecoverySides(boolean separate) {
        this.separate = separate;
        transform = separate ? Transform.dft(N, N) : Transform.dct(N, N);
        Tensor truth = StarAlgebra.of(transform, Data::allocate)
                .multiply(
                        Data.gaussian(ElementType.FLOAT64, N, RANK, N, 1),
                        Data.gaussian(ElementType.FLOAT64, RANK, N, N, 2));
        Random random = new Random(3);
        // As in Lu's experiments: a tenth of the cells is off by 300 times the usual value, or half of them are
        // missing.
        x = truth.setAll((i, j, k) -> separate
                ? truth.get(i, j, k) / 1000 + (random.nextInt(10) > 0 ? 0 : random.nextBoolean() ? 1 : -1)
                : random.nextBoolean() ? truth.get(i, j, k) : Double.NaN);
    }

    static List<Side> of(boolean separate) {
        RecoverySides sides = new RecoverySides(separate);
        MemorySegment results = doubles(2 * Data.words(sides.x) + 64);
        AtomicReference<Recovery.Result> last = new AtomicReference<>(sides.ours(results));
        return List.of(
                new Side(
                        () -> last.set(sides.ours(results)),
                        () -> Objects.requireNonNull(last.get()).lowRank().toDoubleArray()),
                sides.new Peer().side(Objects.requireNonNull(last.get()).rounds()));
    }

    private Recovery.Result ours(MemorySegment results) {
        Recovery recovery = Recovery.of(transform, SegmentAllocator.slicingAllocator(results), Execution.onThreads(1));
        return separate ? recovery.separate(x) : recovery.complete(x);
    }

    private static Tensor clipped(Tensor a) {
        double[] sizes =
                Arrays.stream(a.toDoubleArray()).map(Math::abs).sorted().toArray();
        double limit = HEADROOM * sizes[sizes.length / 2];
        return Data.zeros(N, N, N).setAll((i, j, k) -> Math.clamp(a.get(i, j, k), -limit, limit));
    }

    /** FFTW on half of the spectrum or dgemm, gesdd and gemm on each slice, and one fused pass over the cells. It tests for no end. */
    private final class Peer {
        private final ElementType type = separate ? ElementType.COMPLEX128 : ElementType.FLOAT64;
        private final Tensor x = separate ? clipped(RecoverySides.this.x) : RecoverySides.this.x;
        private final Tensor input = Data.zeros(N, N, N),
                low = Data.zeros(N, N, N),
                hat = Data.zeros(type, N, N, separate ? N / 2 + 1 : N);
        private final MemorySegment multiplier = doubles((long) N * N * N), kept = doubles(1), factor = doubles(1);
        private final SvdSides.Gesdd svd = new SvdSides.Gesdd(hat, 1, 1, false);
        private final Routine scale = new Routine(separate ? "zdscal" : "dscal", N, factor, kept, 1);
        private final Routine multiply = Routine.of(
                type, "gemm", 'N', 'N', N, N, kept, 1.0, svd.u.segment(), N, svd.vt.segment(), N, 0.0, kept, N);

        Side side(int rounds) {
            Tensor q = transform.matrix(Data::allocate),
                    known = Data.zeros(N, N, N).setAll((i, j, k) -> Double.isNaN(x.get(i, j, k)) ? 0 : x.get(i, j, k));
            Runnable forward = separate
                    ? Fftw.forward(input, hat)
                    : () -> Blas.dgemm(
                            Blas.PLAIN, Blas.PLAIN, N * N, N, N, address(input, 0), address(q, 0), address(hat, 0));
            Runnable back = separate
                    ? Fftw.back(hat, low)
                    : () -> Blas.dgemm(
                            Blas.PLAIN, Blas.TRANSPOSED, N * N, N, N, address(hat, 0), address(q, 0), address(low, 0));
            double first = StarAlgebra.of(transform, Data::allocate).spectralNorm(known);
            return new Side(
                    () -> {
                        input.segment().copyFrom(known.segment());
                        multiplier.fill((byte) 0);
                        for (int round = 0; round < rounds; round++) {
                            double tau = first / Math.pow(FALL, round);
                            forward.run();
                            shrink(tau);
                            back.run();
                            update(tau / Math.sqrt(N));
                        }
                    },
                    low::toDoubleArray);
        }

        /** FFTW's transforms are not normalised, which the threshold and the factors make up for. */
        private void shrink(double tau) {
            double gain = separate ? Math.sqrt(N) : 1;
            for (int slice = 0; slice < hat.slices(); slice++) {
                svd.decompose(0, address(hat, slice), 0);
                int count = 0;
                for (; count < N && svd.values(N).get(count, 0, 0) > gain * tau; count++) {
                    factor.set(JAVA_DOUBLE, 0, (svd.values(N).get(count, 0, 0) - gain * tau) / (gain * gain));
                    scale.at(2, address(svd.u, 0) + (long) type.bytes() * N * count)
                            .call();
                }
                kept.set(JAVA_INT, 0, count);
                multiply.at(11, address(hat, slice)).call();
            }
        }

        private void update(double bound) {
            MemorySegment cells = x.segment(), lows = low.segment(), next = input.segment();
            for (int at = 0; at < N * N * N; at++) {
                double cell = cells.getAtIndex(JAVA_DOUBLE, at), known = Double.isNaN(cell) ? 0 : cell;
                double left = known + multiplier.getAtIndex(JAVA_DOUBLE, at) - lows.getAtIndex(JAVA_DOUBLE, at);
                double held = separate ? Math.max(-bound, Math.min(bound, left)) : Double.isNaN(cell) ? 0 : left;
                multiplier.setAtIndex(JAVA_DOUBLE, at, held / FALL);
                next.setAtIndex(JAVA_DOUBLE, at, known - (left - held) + held / FALL);
            }
        }
    }
}
