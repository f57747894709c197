/** NIfTI-1 volumes in one file, which {@link Nifti} reads. */
package dev.starq.formats.nifti;
