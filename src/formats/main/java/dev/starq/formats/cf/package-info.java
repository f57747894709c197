/** The attribute conventions that NetCDF-3, NetCDF-4 and many HDF5 files share. It reads no file itself. */
package dev.starq.formats.cf;
