package dev.starq.formats.description;

import dev.starq.Tensor;
import dev.starq.formats.array.Grid;

/**
 * An array in memory, {@linkplain Grid folded} into a tensor.
 *
 * @param axis the axis of the array that is mode 3 of the tensor
 */
public record Dataset(Description description, int axis, Tensor tensor) {

    public Grid grid() {
        return Grid.unfolding(tensor, description.shape(), axis);
    }
}
