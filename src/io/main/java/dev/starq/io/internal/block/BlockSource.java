package dev.starq.io.internal.block;

import dev.starq.Block;
import dev.starq.Mode;
import dev.starq.Tensor;
import dev.starq.formats.description.Description;
import java.io.IOException;

/** Where the numbers of a tensor come from. Several threads may use one at once. */
public interface BlockSource {

    /** Overwrites a block of tubes, in double precision. */
    void fill(Block block) throws IOException;

    /** Returns the values that the stored numbers of this source stand for. */
    default BlockSource decoded(Description description) {
        return block -> {
            fill(block);
            description.coding().decode(block.tensor(), description.type());
        };
    }

    /** The blocks are copies, so that no task can change the tensor. */
    static BlockSource of(Tensor a) {
        return block -> block.tensor().copyFrom(under(block, a));
    }

    /** Returns the tubes of a whole tensor that lie where a block does. */
    static Tensor under(Block block, Tensor whole) {
        int row = block.origin(Mode.ONE), column = block.origin(Mode.TWO);
        return whole.range(Mode.ONE, row, row + block.tensor().rows())
                .range(Mode.TWO, column, column + block.tensor().columns());
    }
}
