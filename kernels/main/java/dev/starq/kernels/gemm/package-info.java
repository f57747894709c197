/**
 * Matrix products on segments; start at {@link dev.starq.kernels.gemm.Gemm}. The tiles here read and write native
 * memory in place, and {@code DoubleScalarGemm} is the twin of them all. The build derives a class {@code FloatX}
 * from each {@code DoubleX} by replacing type names, so those use no floating-point literal.
 */
package dev.starq.kernels.gemm;
