/** TIFF, BigTIFF and GeoTIFF as stored samples. {@link Tiff} reads, and {@link TiffWriter} lays out a file. */
package dev.starq.formats.tiff;
