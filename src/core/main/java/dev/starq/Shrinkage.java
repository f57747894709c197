package dev.starq;

import org.jspecify.annotations.Nullable;

/**
 * A tensor whose singular values were lowered by {@link StarAlgebra#shrink}, with what an iterative method wants to know
 * about it. The numbers stay available after the tensor's arena is closed.
 */
public final class Shrinkage {

    private final Tensor tensor;
    private final int[] multirank;
    private final double nuclearNorm;

    /** The right vectors of each computed slice, where a search has left any. They are on the heap. */
    final @Nullable Tensor[] vectors;

    Shrinkage(Tensor tensor, int[] multirank, double nuclearNorm, @Nullable Tensor[] vectors) {
        this.vectors = vectors;
        this.tensor = tensor;
        this.multirank = multirank;
        this.nuclearNorm = nuclearNorm;
    }

    /** {@return what {@link StarAlgebra#threshold} returns} */
    public Tensor tensor() {
        return tensor;
    }

    /** {@return how many values of each of the p slices were above the threshold} */
    public int[] multirank() {
        return multirank.clone();
    }

    /** {@return the {@linkplain StarAlgebra#nuclearNorm nuclear norm} of the tensor} */
    public double nuclearNorm() {
        return nuclearNorm;
    }
}
