/**
 * Singular value decompositions: of every slice of a batch ({@link dev.starq.kernels.svd.FacewiseSvd}), and the
 * leading right vectors of a tall stack ({@link dev.starq.kernels.svd.RightVectors}). It computes on scratch copies,
 * in double precision.
 */
package dev.starq.kernels.svd;
