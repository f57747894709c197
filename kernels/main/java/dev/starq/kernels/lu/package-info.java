/**
 * Linear systems and least squares for every slice of a batch, by LU and QR, through {@link
 * dev.starq.kernels.lu.FacewiseSolver}. It computes on scratch copies, in double precision, and leaves slices that may
 * be singular to its caller.
 */
package dev.starq.kernels.lu;
