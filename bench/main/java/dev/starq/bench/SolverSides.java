package dev.starq.bench;

import static dev.starq.bench.Blas.INFO;
import static dev.starq.bench.Blas.doubles;
import static dev.starq.bench.Data.address;
import static dev.starq.bench.ProductSides.OURS;

import dev.starq.ElementType;
import dev.starq.Execution;
import dev.starq.Mode;
import dev.starq.Shrinkage;
import dev.starq.StarAlgebra;
import dev.starq.Tensor;
import dev.starq.Transform;
import dev.starq.bench.Blas.Routine;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SegmentAllocator;
import java.lang.foreign.ValueLayout;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.IntConsumer;

/** The sides of the rows that factor, solve with or threshold every slice. LAPACK works in place, so it copies first. */
final class SolverSides {

    private SolverSides() {}

    /** Returns starq's QR. Its answer is R' R, since LAPACK leaves the signs of the rows of R open. */
    static Side qr(Tensor a) {
        return ours(identity(a), 2 * Data.words(a), star -> star.qr(a), qr -> gram(qr.r()));
    }

    /** Returns LAPACK's QR, for slices that are not wide. */
    static Side geqrf(Tensor a) {
        ElementType type = a.type();
        int m = a.rows(), n = a.columns(), room = 200 * n;
        Tensor q = Data.zeros(type, m, n, a.slices()), r = Data.zeros(type, n, n, a.slices());
        MemorySegment tau = doubles(2L * n), work = doubles(2L * room);
        Routine factor = Routine.of(type, "geqrf", m, n, work, m, tau, work, room, INFO);
        Routine upper = Routine.of(type, "lacpy", 'U', n, n, work, m, work, n);
        Routine basis = Routine.of(type, type.isComplex() ? "ungqr" : "orgqr", m, n, n, work, m, tau, work, room, INFO);
        return new Side(
                forEach(a, slice -> {
                    factor.at(2, copy(a, slice, q, slice)).call();
                    upper.at(3, address(q, slice)).at(5, address(r, slice)).call();
                    basis.at(3, address(q, slice)).call();
                }),
                () -> gram(r));
    }

    static Side inverse(Tensor a) {
        return ours(identity(a), Data.words(a), star -> star.inverse(a), Tensor::toDoubleArray);
    }

    static Side getri(Tensor a) {
        int n = a.rows(), room = 200 * n;
        Tensor x = Data.zeros(a.type(), n, n, a.slices());
        MemorySegment pivots = doubles(n), work = doubles(2L * room);
        Routine factor = Routine.of(a.type(), "getrf", n, n, work, n, pivots, INFO);
        Routine invert = Routine.of(a.type(), "getri", n, work, n, pivots, work, room, INFO);
        return new Side(
                forEach(a, slice -> {
                    factor.at(2, copy(a, slice, x, slice)).call();
                    invert.at(1, address(x, slice)).call();
                }),
                x::toDoubleArray);
    }

    static Side solve(Tensor a, Tensor b) {
        return ours(identity(a), Data.words(b), star -> star.solve(a, b), Tensor::toDoubleArray);
    }

    /** @param b one slice for all, or one for each */
    static Side gesv(Tensor a, Tensor b) {
        int n = a.rows();
        Tensor lu = Data.zeros(a.type(), n, n, 1), x = Data.zeros(a.type(), n, b.columns(), a.slices());
        Routine solve = Routine.of(a.type(), "gesv", n, b.columns(), lu.segment(), n, doubles(n), x.segment(), n, INFO);
        return new Side(
                forEach(
                        a,
                        slice -> solve.at(2, copy(a, slice, lu, 0))
                                .at(5, copy(b, b.slices() == 1 ? 0 : slice, x, slice))
                                .call()),
                x::toDoubleArray);
    }

    static Side leastSquares(Tensor a, Tensor b) {
        return ours(identity(a), Data.words(b), star -> star.leastSquares(a, b), Tensor::toDoubleArray);
    }

    static Side gelsy(Tensor a, Tensor b) {
        int m = a.rows(), n = a.columns(), room = 200 * (m + n);
        Tensor qr = Data.zeros(a.type(), m, n, 1), x = Data.zeros(a.type(), m, b.columns(), a.slices());
        MemorySegment pivots = doubles(n), any = x.segment();
        List<Object> arguments = new ArrayList<>(
                List.of(m, n, b.columns(), any, m, any, m, pivots, 1e-15, doubles(1), doubles(2L * room), room));
        arguments.addAll(a.type().isComplex() ? List.of(doubles(2L * n), INFO) : List.of(INFO));
        Routine solve = Routine.of(a.type(), "gelsy", arguments.toArray());
        return new Side(
                forEach(a, slice -> {
                    pivots.fill((byte) 0);
                    solve.at(3, copy(a, slice, qr, 0))
                            .at(5, copy(b, slice, x, slice))
                            .call();
                }),
                () -> x.range(Mode.ONE, 0, n).toDoubleArray());
    }

    /** Returns starq's thresholding under the t-product. Its answer is the nuclear norm of the result. */
    static Side threshold(Tensor a, double tau) {
        return ours(
                Transform.tProduct(a.slices()), 4 * a.elementCount(), star -> star.shrink(a, tau), (Shrinkage result) ->
                        new double[] {result.nuclearNorm()});
    }

    /** Returns the peer that calls zgesdd and zgemm on one slice of each conjugate pair. Both Fourier transforms are one dgemm each, as ours are. */
    static Side thresholdGesdd(Tensor a, double tau) {
        int n = a.rows(), n3 = a.slices(), half = n3 / 2 + 1;
        Tensor all = StarAlgebra.of(Transform.tProduct(n3), Data::allocate).forward(a);
        Tensor copy = Data.zeros(all.type(), n, n, 1), out = Data.zeros(all.type(), n, n, half);
        SvdSides.Gesdd svd = new SvdSides.Gesdd(copy, 1, 1, false);
        MemorySegment kept = doubles(1), factor = doubles(1), u = svd.u.segment();
        Routine scale = new Routine("zdscal", n, factor, u, 1);
        Routine multiply = new Routine("zgemm", 'N', 'N', n, n, kept, 1.0, u, n, svd.vt.segment(), n, 0.0, u, n);
        double[] norm = new double[1];
        // Only the time of the transforms counts, so their matrix and their results are stand-ins.
        Tensor matrix = Data.gaussian(a.type(), n3, 2 * half, 1, 1), planes = Data.zeros(n, n, 2 * half);
        Tensor result = Data.zeros(n, n, n3);
        Runnable work = () -> {
            Blas.dgemm(
                    Blas.PLAIN, Blas.PLAIN, n * n, 2 * half, n3, address(a, 0), address(matrix, 0), address(planes, 0));
            norm[0] = 0;
            for (int slice = 0; slice < half; slice++) {
                svd.decompose(0, copy(all, Math.max(0, 2 * slice - 1), copy, 0), 0);
                int count = 0;
                for (; count < n && svd.values(n).get(count, 0, 0) > tau; count++) {
                    double lowered = svd.values(n).get(count, 0, 0) - tau;
                    factor.set(ValueLayout.JAVA_DOUBLE, 0, lowered);
                    scale.at(2, u.address() + (long) all.type().bytes() * n * count)
                            .call();
                    norm[0] += (slice == 0 || 2 * slice == n3 ? 1 : 2) * lowered / n3;
                }
                kept.set(ValueLayout.JAVA_INT, 0, count);
                multiply.at(11, address(out, slice)).call();
            }
            Blas.dgemm(
                    Blas.PLAIN,
                    Blas.TRANSPOSED,
                    n * n,
                    n3,
                    2 * half,
                    address(out, 0),
                    address(matrix, 0),
                    address(result, 0));
        };
        return new Side(work, () -> norm);
    }

    /** Returns starq's side, with its results and its workspace allocated beforehand as the peers have theirs. */
    static <T> Side ours(Transform transform, long room, Function<StarAlgebra, T> call, Function<T, double[]> answer) {
        MemorySegment results = doubles(room + 64);
        Execution execution = Execution.onThreads(1).withWorkspace(doubles(room));
        AtomicReference<T> last = new AtomicReference<>();
        return new Side(
                () -> last.set(
                        call.apply(StarAlgebra.of(transform, SegmentAllocator.slicingAllocator(results), execution))),
                () -> answer.apply(Objects.requireNonNull(last.get())));
    }

    private static Transform identity(Tensor a) {
        return Transform.identity(a.slices(), a.slices());
    }

    static Runnable forEach(Tensor a, IntConsumer work) {
        return () -> {
            for (int slice = 0; slice < a.slices(); slice++) {
                work.accept(slice);
            }
        };
    }

    /** Returns the address of the copy. */
    private static long copy(Tensor from, int slice, Tensor to, int toSlice) {
        long bytes = (long) from.rows() * from.columns() * from.type().bytes();
        MemorySegment.copy(from.segment(), slice * bytes, to.segment(), toSlice * bytes, bytes);
        return address(to, toSlice);
    }

    private static double[] gram(Tensor r) {
        return OURS.facewiseProduct(OURS.facewiseTranspose(r), r).toDoubleArray();
    }
}
