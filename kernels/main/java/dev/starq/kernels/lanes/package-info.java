/** Small matrices side by side, one in each vector lane, and the kernels that the SVD, QR and LU run on them. */
package dev.starq.kernels.lanes;
