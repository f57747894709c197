package dev.starq;

import dev.starq.kernels.Workers;
import java.io.Serializable;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** A basis that is stored as matrices. */
@SuppressWarnings("serial") // Travels as its Form.
final class DenseBasis implements Basis {

    /** Without the family: a task needs no complement. */
    private record Form(PackedMatrix q, @Nullable PackedMatrix inverse) implements Serializable {
        private Object readResolve() {
            return inverse == null ? orthonormal(q.unpack()) : new DenseBasis(q.unpack(), inverse.unpack(), null);
        }
    }

    private final Tensor q;
    /** Q again if that is orthonormal, or else the inverse of Q'. */
    private final Tensor inverse;
    /** The first so many columns of the square matrix that Q starts, if there is a natural one. */
    private final @Nullable IntFunction<Tensor> family;

    DenseBasis(Tensor q, Tensor inverse, @Nullable IntFunction<Tensor> family) {
        this.q = q;
        this.inverse = inverse;
        this.family = family;
    }

    static DenseBasis orthonormal(Tensor q) {
        return new DenseBasis(q, q, null);
    }

    static DenseBasis of(IntFunction<Tensor> family, int p) {
        Tensor q = family.apply(p);
        return new DenseBasis(q, q, family);
    }

    @Override
    public int length() {
        return q.rows();
    }

    @Override
    public int size() {
        return q.columns();
    }

    @Override
    public boolean isComplex() {
        return q.type().isComplex();
    }

    @Override
    public Tensor matrix() {
        return q;
    }

    @Override
    public Tensor complement() {
        Tensor square =
                family != null ? family.apply(length()) : Compute.leadingVectors(q, Mode.ONE, length(), Workers.of(1));
        return Matrices.copy(square.range(Mode.TWO, size(), length()));
    }

    @Override
    public Basis leading(int p) {
        return new DenseBasis(q.range(Mode.TWO, 0, p), inverse.range(Mode.TWO, 0, p), family);
    }

    @Override
    public TubeMap forward() {
        return new TubeProduct(q.transposeSlices().conjugate());
    }

    @Override
    public TubeMap back(int first, int count) {
        return new TubeProduct(inverse.range(Mode.ONE, first, first + count));
    }

    private Object writeReplace() {
        boolean same = inverse.segment().equals(q.segment());
        return new Form(PackedMatrix.of(q), same ? null : PackedMatrix.of(inverse));
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof DenseBasis that
                && q.toString().equals(that.q.toString())
                && q.span().mismatch(that.q.span()) < 0;
    }

    @Override
    public int hashCode() {
        return 31 * q.toString().hashCode() + Double.hashCode(q.get(0, 0, 0));
    }
}
