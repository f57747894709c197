package dev.starq.codec;

import java.util.Arrays;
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
public record Candidates(int[] axes, List<double[]> columns, int fewest, int most, int slices, boolean mayLift) {
    /** Returns whether every candidate mixes only nearby slices, so that a short run of slices shows what it does. */
    public boolean isLocal() {
        return most == 0 && axes.length == 1 && slices == axes[0];
    }

    /** Returns the number of slices in a tube. */
    int length() {
        return Arrays.stream(axes).reduce(1, Math::multiplyExact);
    }
}
