package dev.starq.formats.description;

import dev.starq.Tensor;
import dev.starq.formats.array.Grid;
import dev.starq.formats.array.ModeOrder;

/** An array in memory, folded into a tensor. */
public record Dataset(Description description, ModeOrder modes, Tensor tensor) {
    public Dataset(Description description, int axis, Tensor tensor) {
        this(description, ModeOrder.of(description.shape(), axis), tensor);
    }

    /** Returns the axis of the array that is mode 3 of the tensor. */
    public int axis() {
        return modes.axis();
    }

    public Grid grid() {
        return Grid.unfolding(tensor, description.shape(), modes);
    }
}
