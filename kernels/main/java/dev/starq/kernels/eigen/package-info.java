/**
 * Eigenpairs of Gram matrices, through {@link dev.starq.kernels.eigen.HermitianEigen}. It works on scratch matrices
 * alone.
 */
package dev.starq.kernels.eigen;
