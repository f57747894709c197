/**
 * What all kernels share: strided views of memory ({@link dev.starq.kernels.Batch}) and the threads of one loop ({@link
 * dev.starq.kernels.Workers}). Nothing here or below knows of tensor algebra.
 */
package dev.starq.kernels;
