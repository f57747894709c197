package dev.starq;

/**
 * The eigendecomposition of a Hermitian tensor in a star algebra: the projected input is V * D * V'.
 *
 * <p>Its tensors live in the allocator of the algebra that made it. Threads may share it as they may share those.
 */
public final class TensorEigen {

    private final TensorSvd factors;
    private final Tensor v;
    private final Tensor d;

    TensorEigen(TensorSvd factors) {
        this.factors = factors;
        v = factors.v();
        d = factors.s();
    }

    /** {@return the eigenvectors: n x n x n3, with V' * V the identity} */
    public Tensor v() {
        return v;
    }

    /** {@return the eigenvalues as an f-diagonal tensor: n x n x n3} */
    public Tensor d() {
        return d;
    }

    /**
     * {@return the eigenvalues of slice k in the transform domain, descending}
     *
     * @throws IndexOutOfBoundsException unless k is below p
     */
    public double[] eigenvalues(int k) {
        return factors.singularValues(k);
    }
}
