/** The matrix product under everything else; start at {@link dev.starq.kernels.gemm.Gemm}. The build derives a class {@code FloatX} from each {@code DoubleX} by replacing type names, so those cast their floating-point literals. */
package dev.starq.kernels.gemm;
