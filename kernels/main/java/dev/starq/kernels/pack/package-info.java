/**
 * Every change of layout or precision, and the scratch that receives it: {@link dev.starq.kernels.pack.Packed} in native memory, and
 * {@link dev.starq.kernels.pack.Dense} on the heap. Start at {@link dev.starq.kernels.pack.Transfer}.
 */
package dev.starq.kernels.pack;
