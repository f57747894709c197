/** The list of all kernels, for a program that wants them compiled before its first call. */
package dev.starq.kernels.warmup;
