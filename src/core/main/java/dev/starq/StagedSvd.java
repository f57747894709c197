package dev.starq;

import java.lang.foreign.SegmentAllocator;

/**
 * The star-Q SVD of a {@link PartitionedTensor}, halfway: the tubes are transformed, and the slices wait for a
 * truncation. Only singular values and the kept vectors come to this JVM. It is for one thread at a time, and must be
 * closed to free the slices.
 */
public final class StagedSvd implements AutoCloseable {

    private final PartitionedSpectrum spectrum;
    private final SegmentAllocator allocator;
    private final Execution execution;
    private boolean closed;

    StagedSvd(PartitionedSpectrum spectrum, SegmentAllocator allocator, Execution execution) {
        this.spectrum = spectrum;
        this.allocator = allocator;
        this.execution = execution;
    }

    /** {@return the error without any truncation: the least that an SVD under this transform can have} */
    public ApproximationError error() {
        return ApproximationError.of(spectrum.norm(), 0, spectrum.projectionError());
    }

    /**
     * {@return what {@link StarAlgebra#svd} would, to rounding} A fixed rank takes one pass over the slices, and a
     * global truncation two. The result lives in the allocator of the algebra, and outlasts this object.
     *
     * @throws IllegalArgumentException if the rank exceeds min(n1, n2), or the target is out of reach
     * @throws IllegalStateException if this is closed
     */
    public TensorSvd svd(Truncation truncation) {
        requireOpen();
        return spectrum.svd(truncation, allocator, execution);
    }

    /**
     * {@return for each slice, the singular values that {@link #svd} would keep, without the work of finding vectors}
     * They are estimates: their squares are right to rounding errors of the slice's largest square. The values are
     * kept, so a later global truncation that keeps no more takes only one pass.
     *
     * @throws IllegalArgumentException if the rank exceeds min(n1, n2), or the target is out of reach
     * @throws IllegalStateException if this is closed
     */
    public double[][] singularValues(Truncation truncation) {
        requireOpen();
        return spectrum.keptValues(truncation);
    }

    private void requireOpen() {
        if (closed) {
            throw new IllegalStateException("the staged SVD is closed");
        }
    }

    /** Frees the transformed slices. Closing again does nothing. */
    @Override
    public void close() {
        if (!closed) {
            closed = true;
            spectrum.close();
        }
    }
}
