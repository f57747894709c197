package dev.starq.codec;

import java.io.Serializable;

/**
 * How all tiles of a tensor are coded.
 *
 * @param slices the transformed slices from here on are dropped
 * @param step of the lossy layer; 0 if there is none
 * @param width the step of the residual layer; 0 if there is none
 */
public record Scheme(Cells cells, TubeTransform tubes, int slices, double step, double width, Prediction prediction)
        implements Serializable {
    Scheme withStep(double other) {
        return new Scheme(cells, tubes, slices, other, width, prediction);
    }
}
