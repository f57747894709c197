/** NumPy's .npy and .npz files. {@link NumpyFiles} reads and writes them; the archive uses {@link Npy} and {@link NpyZip}. */
package dev.starq.formats.numpy;
