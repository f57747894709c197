package dev.starq.kernels.svd;

import dev.starq.kernels.Batch;

/**
 * Where the SVDs of a batch go. The widths of U and V say how many vectors are wanted.
 *
 * @param values one real column for each slice
 */
public record Factors(Batch u, Batch values, Batch v) {}
