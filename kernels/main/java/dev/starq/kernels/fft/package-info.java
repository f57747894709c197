/** Fourier-type transforms of many tubes at once, through {@link dev.starq.kernels.fft.TubeFft}. */
package dev.starq.kernels.fft;
