package dev.starq;

import dev.starq.Basis.Sums;
import dev.starq.kernels.Workers;

/** A linear map of all tubes of a tensor. It keeps what it has prepared from call to call, and threads may share it. */
interface TubeMap {

    /** Overwrites an {@code out} whose columns are contiguous and not conjugated. */
    void apply(Tensor a, Tensor out, Sums sums, Scratch scratch, Workers workers);
}
