/**
 * Scratch matrices ({@link dev.starq.kernels.dense.Dense}) and the plain linear algebra on them: products, norms
 * and sums. Its arithmetic goes through {@code Simd}.
 */
package dev.starq.kernels.dense;
