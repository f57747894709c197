package dev.starq.codec;

import java.util.List;

/**
 * The transforms along the tubes among which a {@link Planner} chooses.
 *
 * @param axes the lengths of the axes that the tubes fold
 * @param columns unit vectors, the most promising first; none for those of the DCT
 * @param fewest directions to take
 * @param slices how many transformed slices may be kept
 * @param mayLift whether the wavelet may be applied in the complement of the directions
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Candidates(int[] axes, List<double[]> columns, int fewest, int most, int slices, boolean mayLift) {}
