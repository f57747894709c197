package dev.starq;

/**
 * A thin QR in a star algebra: the projected input is Q * R, with k = min(n1, n2).
 *
 * <p>Its tensors live in the allocator of the algebra that made it. Threads may share it as they may share those.
 */
public final class TensorQr {

    private final Tensor q;
    private final Tensor r;

    TensorQr(Tensor q, Tensor r) {
        this.q = q;
        this.r = r;
    }

    /** {@return n1 x k x n3, with Q' * Q the identity} */
    public Tensor q() {
        return q;
    }

    /** {@return k x n2 x n3, with every frontal slice upper triangular} */
    public Tensor r() {
        return r;
    }
}
