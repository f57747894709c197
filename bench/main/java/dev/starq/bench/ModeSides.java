package dev.starq.bench;

import static dev.starq.bench.Data.address;
import static dev.starq.bench.ProductSides.OURS;

import dev.starq.Mode;
import dev.starq.Tensor;
import dev.starq.bench.Blas.Routine;
import java.lang.foreign.MemorySegment;
import java.util.function.ToIntFunction;

/** The peers of products along a mode and of passes over memory, in any element type. */
final class ModeSides {

    private ModeSides() {}

    static Side ours(Tensor a, Mode mode, Tensor m) {
        Tensor out = result(a, mode, m);
        return new Side(() -> OURS.modeProductInto(a, mode, m, out), out::toDoubleArray);
    }

    /** A row-major tensor is a column-major one with its modes reversed, and so is its result. */
    static Side gemm(Tensor a, Mode mode, Tensor m) {
        if (!Placement.isRowMajor(a)) {
            Tensor out = result(a, mode, m);
            return new Side(gemm(a, mode, m, out), out::toDoubleArray);
        }
        Tensor reversed = a.permute(Mode.THREE, Mode.TWO, Mode.ONE);
        Mode mirrored = mode == Mode.TWO ? mode : mode == Mode.ONE ? Mode.THREE : Mode.ONE;
        Tensor out = result(reversed, mirrored, m);
        return new Side(
                gemm(reversed, mirrored, m, out),
                () -> out.permute(Mode.THREE, Mode.TWO, Mode.ONE).toDoubleArray());
    }

    private static Runnable gemm(Tensor a, Mode mode, Tensor m, Tensor out) {
        int p = m.rows(), n = m.columns(), fibres = (int) (a.elementCount() / n);
        MemorySegment in = a.segment(), to = out.segment();
        if (mode == Mode.ONE) {
            return Routine.of(a.type(), "gemm", 'N', 'N', p, fibres, n, 1.0, m.segment(), p, in, n, 0.0, to, p)::call;
        }
        int rows = mode == Mode.TWO ? a.rows() : fibres;
        Routine gemm = Routine.of(a.type(), "gemm", 'N', 'T', rows, p, n, 1.0, in, rows, m.segment(), p, 0.0, to, rows);
        return mode == Mode.THREE
                ? gemm::call
                : SolverSides.forEach(
                        a,
                        s -> gemm.at(6, address(a, s)).at(11, address(out, s)).call());
    }

    /** Returns the peer that computes 2 a + 3 b by a copy and axpby, in the order of memory. */
    static Side axpby(Tensor a, Tensor b) {
        Tensor out = Data.zeros(a.type(), a.rows(), a.columns(), a.slices());
        Routine sum = Routine.of(a.type(), "axpby", (int) a.elementCount(), 2.0, a.segment(), 1, 3.0, out.segment(), 1);
        return new Side(sum::call, out::toDoubleArray).after(() -> out.segment().copyFrom(b.segment()));
    }

    /** Returns the real part of the inner product, as a row times a column of parts. */
    static Side dot(Tensor a, Tensor b) {
        int length = (int) a.elementCount() * (a.type().isComplex() ? 2 : 1);
        Tensor out = Data.zeros(a.type().real(), 1, 1, 1);
        Routine dot = Routine.of(
                out.type(), "gemv", 'T', length, 1, 1.0, a.segment(), length, b.segment(), 1, 0.0, out.segment(), 1);
        return new Side(dot::call, out::toDoubleArray);
    }

    private static Tensor result(Tensor a, Mode mode, Tensor m) {
        ToIntFunction<Mode> size = other -> other == mode ? m.rows() : a.size(other);
        return Data.zeros(a.type(), size.applyAsInt(Mode.ONE), size.applyAsInt(Mode.TWO), size.applyAsInt(Mode.THREE));
    }
}
