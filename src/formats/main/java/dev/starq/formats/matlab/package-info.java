/** MATLAB's files, which {@link MatFiles} reads and {@link MatWriter} writes. Version 7.3 is left to the HDF5 reader. */
package dev.starq.formats.matlab;
