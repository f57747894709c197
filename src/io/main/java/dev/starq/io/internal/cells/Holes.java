package dev.starq.io.internal.cells;

import dev.starq.Block;
import dev.starq.Mode;
import dev.starq.io.internal.block.ChangedTensor;
import java.io.Serializable;
import java.util.List;
import java.util.Set;

/**
 * The blocks of tubes that have a missing cell. Every pass cuts the same blocks, so later ones need not look into the others.
 *
 * @param origins the row and the column of each
 */
public record Holes(Set<List<Integer>> origins) implements Serializable {

    public static final Holes NONE = new Holes(Set.of());

    public boolean areIn(Block block) {
        return origins.contains(List.of(block.origin(Mode.ONE), block.origin(Mode.TWO)));
    }

    /** Returns a change that leaves the other blocks alone. */
    @SuppressWarnings("serial") // It travels only within this job.
    public ChangedTensor.Change only(ChangedTensor.Change change) {
        return block -> {
            if (areIn(block)) {
                change.apply(block);
            }
        };
    }
}
