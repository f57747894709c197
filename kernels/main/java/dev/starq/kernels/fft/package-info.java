/**
 * Fourier-type transforms of many tubes at once, through {@link dev.starq.kernels.fft.TubeFft}. Its arithmetic goes
 * through {@code Simd}.
 */
package dev.starq.kernels.fft;
