/**
 * Moves numbers between strided segments and column-major arrays, through {@link dev.starq.kernels.pack.Transfer}. It
 * uses bulk copies and no vector code, so it is fast on every kind of segment and needs no warm-up.
 */
package dev.starq.kernels.pack;
