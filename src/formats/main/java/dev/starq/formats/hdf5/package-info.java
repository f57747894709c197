/**
 * Reads HDF5, and with it NetCDF-4 and MAT v7.3. {@link Hdf5} is the entry point; the other classes each parse one structure of the HDF5 File Format Specification, version 3.
 */
package dev.starq.formats.hdf5;
