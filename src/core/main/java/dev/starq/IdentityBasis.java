package dev.starq;

/** The first p slices as they are. */
record IdentityBasis(int length, int size) implements Basis {

    @Override
    public boolean isComplex() {
        return false;
    }

    @Override
    public Tensor matrix() {
        return columns(0, size);
    }

    @Override
    public Tensor complement() {
        return columns(size, length);
    }

    @Override
    public long storage(int p) {
        return 0;
    }

    @Override
    public Basis leading(int p) {
        return new IdentityBasis(length, p);
    }

    @Override
    public TubeMap forward() {
        return (a, out, _, _, workers) -> Compute.copy(a.range(Mode.THREE, 0, size), out, workers);
    }

    @Override
    public TubeMap back(int first, int count) {
        int start = Math.min(first, size), kept = Math.min(size - start, count);
        return (hat, out, _, scratch, workers) -> {
            Compute.copy(hat.range(Mode.THREE, start, start + kept), out.range(Mode.THREE, 0, kept), workers);
            if (kept < count) {
                Compute.zero(
                        out.range(Mode.THREE, kept, count), scratch.execution().quiet());
            }
        };
    }

    private Tensor columns(int from, int to) {
        Tensor q = Scratch.onHeap(ElementType.FLOAT64, length, to - from, 1);
        for (int k = from; k < to; k++) {
            q.set(k, k - from, 0, 1);
        }
        return q;
    }
}
