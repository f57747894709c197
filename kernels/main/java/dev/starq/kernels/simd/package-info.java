/**
 * The inner loops on scratch arrays, behind {@link dev.starq.kernels.simd.Simd}. Each file holds one kernel: its
 * contract, its scalar twin, its vector code and its drill. They touch no segment, which makes them about ten times
 * cheaper to compile.
 */
package dev.starq.kernels.simd;
