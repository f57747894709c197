/**
 * Everything that depends on the precision: moving numbers in and out of segments, and GEMM.
 *
 * <p>The build derives the single-precision package from the hand-written one by replacing type names, so code here
 * uses no floating-point literal.
 */
package dev.starq.kernels.f64;
