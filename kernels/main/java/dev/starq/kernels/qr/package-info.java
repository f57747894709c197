/**
 * Orthonormal bases: Householder QR and Gram-Schmidt on scratch matrices. {@link dev.starq.kernels.qr.FacewiseQr} is the
 * entry point for a batch.
 */
package dev.starq.kernels.qr;
