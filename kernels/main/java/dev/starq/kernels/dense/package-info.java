/** Vector operations on columns and on whole batches: dot products, norms, sums and rotations. */
package dev.starq.kernels.dense;
