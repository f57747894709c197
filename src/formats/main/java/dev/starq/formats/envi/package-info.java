/** ENVI images, which {@link Envi} reads and {@link EnviWriter} lays out. A header may also describe a TIFF. */
package dev.starq.formats.envi;
