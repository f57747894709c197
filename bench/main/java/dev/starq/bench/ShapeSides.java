package dev.starq.bench;

import static dev.starq.bench.Data.address;
import static dev.starq.bench.ProductSides.OURS;

import dev.starq.ElementType;
import dev.starq.Mode;
import dev.starq.Tensor;
import dev.starq.bench.Blas.Routine;
import dev.starq.kernels.Batch;
import dev.starq.kernels.Element;
import dev.starq.kernels.gemm.Gemm;
import java.lang.foreign.MemorySegment;
import java.util.function.IntConsumer;

/** The sides of the rows on products of any shape, and on single passes over memory. */
final class ShapeSides {

    private ShapeSides() {}

    static Side facewise(Tensor a, Tensor b, Tensor out) {
        return new Side(() -> OURS.facewiseProductInto(a, b, out), out::toDoubleArray);
    }

    /** Returns the peer that calls on each slice the routine that NumPy would: gemv for a vector on either side, and gemm otherwise. */
    static Side blas(Tensor a, Tensor b, Tensor out) {
        int m = a.rows(), k = a.columns(), n = b.columns();
        MemorySegment any = out.segment();
        if (m * k * n == 1) {
            return diagonal(a, b, out);
        }
        if (m > 1 && n > 1) {
            return gemm("NN", a, b, out);
        }
        Tensor matrix = m > 1 ? a : b, vector = m > 1 ? b : a;
        Routine gemv = Routine.of(
                a.type(),
                "gemv",
                m > 1 ? 'N' : 'T',
                matrix.rows(),
                matrix.columns(),
                1.0,
                any,
                matrix.rows(),
                any,
                1,
                0.0,
                any,
                1);
        return loop(
                out,
                s -> gemv.at(4, address(matrix, s))
                        .at(6, address(vector, s))
                        .at(9, address(out, s))
                        .call());
    }

    /** @param form N or T for each operand, as BLAS takes them */
    static Side gemm(String form, Tensor a, Tensor b, Tensor out) {
        char left = form.charAt(0), right = form.charAt(1);
        int m = out.rows(), n = out.columns(), k = left == 'N' ? a.columns() : a.rows();
        if (a.type() == ElementType.FLOAT64) {
            int opA = left == 'N' ? Blas.PLAIN : Blas.TRANSPOSED, opB = right == 'N' ? Blas.PLAIN : Blas.TRANSPOSED;
            return loop(out, s -> Blas.dgemm(opA, opB, m, n, k, address(a, s), address(b, s), address(out, s)));
        }
        MemorySegment any = out.segment();
        Routine gemm =
                Routine.of(a.type(), "gemm", left, right, m, n, k, 1.0, any, a.rows(), any, b.rows(), 0.0, any, m);
        return loop(
                out,
                s -> gemm.at(6, address(a, s))
                        .at(8, address(b, s))
                        .at(11, address(out, s))
                        .call());
    }

    /** Returns the product without any special kernel. */
    static Side tiles(Tensor a, Tensor b, Tensor out) {
        return new Side(() -> Gemm.multiplyByTiles(batch(a), batch(b), batch(out)), out::toDoubleArray);
    }

    private static Batch batch(Tensor a) {
        return new Batch(
                a.segment(),
                Element.FLOAT64,
                a.offset(),
                a.rows(),
                a.columns(),
                a.slices(),
                a.stride(Mode.ONE),
                a.stride(Mode.TWO),
                a.stride(Mode.THREE),
                false);
    }

    /** Returns the peer that does slices of 1x1 in one call: a banded matrix of one diagonal, times a vector. */
    private static Side diagonal(Tensor a, Tensor b, Tensor out) {
        int n = a.slices();
        Routine product = Routine.of(a.type(), "tbmv", 'L', 'N', 'N', n, 0, a.segment(), 1, out.segment(), 1);
        return new Side(
                () -> {
                    out.segment().copyFrom(b.segment());
                    product.call();
                },
                out::toDoubleArray);
    }

    /** Returns the peer for row-major operands: domatcopy moves the slices' index outward, and dgemm takes the transposed slices. */
    static Side blasWithCopies(Tensor a, Tensor b) {
        int n = a.rows(), count = a.slices();
        Tensor left = Data.zeros(n, n, count), right = Data.zeros(n, n, count), out = Data.zeros(n, n, count);
        Routine copy = new Routine("domatcopy", 'C', 'T', count, n * n, 1.0, a.segment(), count, left.segment(), n * n);
        Side products = loop(
                out,
                s -> Blas.dgemm(
                        Blas.TRANSPOSED,
                        Blas.TRANSPOSED,
                        n,
                        n,
                        n,
                        address(left, s),
                        address(right, s),
                        address(out, s)));
        return new Side(
                () -> {
                    copy.at(5, address(a, 0)).at(7, address(left, 0)).call();
                    copy.at(5, address(b, 0)).at(7, address(right, 0)).call();
                    products.work().run();
                },
                products.answer());
    }

    /** Returns a plain copy of as many bytes as a pass over so many tensors like this one moves. */
    static Side copy(Tensor a, int tensors) {
        MemorySegment from = Blas.doubles(a.elementCount() * tensors / 2),
                to = Blas.doubles(from.byteSize() / Double.BYTES);
        return new Side(() -> to.copyFrom(from), () -> new double[0]);
    }

    private static Side loop(Tensor out, IntConsumer slice) {
        return new Side(SolverSides.forEach(out, slice), out::toDoubleArray);
    }
}
