/**
 * Decides whether a vector kernel or its scalar twin runs, and gets the kernel compiled when that pays.
 *
 * <p>Until C2 has compiled a kernel, each vector operation allocates an object and the kernel is a hundred times slower
 * than its twin. So a {@link dev.starq.kernels.jit.Gate} admits a {@link dev.starq.kernels.jit.Kernel} only after
 * the {@link dev.starq.kernels.jit.Heater} has seen its drills allocate nothing. No decision reads a clock.
 *
 * <p>This package knows no kernel by name.
 */
package dev.starq.kernels.jit;
