package dev.starq.io.internal.archive;

/**
 * The errors of the valid cells, in the units of the source.
 *
 * @param worstSliceError as a share of that slice's own variation
 */
public record CellErrors(double rmse, double largest, double worstSliceError, int worstSlice) {}
