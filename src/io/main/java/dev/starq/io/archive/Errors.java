package dev.starq.io.archive;

/**
 * How far an archive is from its source, relative to the source's norm.
 *
 * @param relative of what the file holds, rounding included, over the cells that are not missing
 * @param truncation lost with the discarded singular values
 * @param projection lost outside the columns of Q
 */
public record Errors(double relative, double truncation, double projection) {}
