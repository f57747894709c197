/** The classic NetCDF formats, which {@link NetCdf} reads and {@link NetCdfWriter} lays out. NetCDF-4 is HDF5. */
package dev.starq.formats.netcdf;
