/** Scratch matrices ({@link dev.starq.kernels.pack.Dense}), and {@link dev.starq.kernels.pack.Transfer}, which copies between any two layouts, and widens or conjugates on the way. */
package dev.starq.kernels.pack;
