package dev.starq.codec;

/** Estimates the next magnitude as a weighted sum of clues, and learns the weights from what then comes. */
final class Expectation {
    /** The order is that of {@link BandCoder}. */
    private static final float[] FIRST_WEIGHTS = {
        0.125f, 0.125f, 0.09375f, 0.0625f, 0.03125f, 0.0625f, 0.125f, 0.03125f, 0.03125f, 0.125f, 0.125f, 0.0625f
    };

    static final int CLUES = FIRST_WEIGHTS.length;

    private static final float RATE = 0x1p-9f;

    /** Added to the expected magnitude, so that sparse bands do not make the steps huge. */
    private static final float SOFT = 0.5f;

    /** An outlier teaches no more than a magnitude of about five times the expected one. */
    private static final float MOST_SURPRISE = 4;

    /** No stream can push a weight beyond this, so the sum stays finite. */
    private static final float MOST_WEIGHT = 2;

    private final float[] weights = FIRST_WEIGHTS.clone();

    float of(float[] clues) {
        float[] w = weights;
        // In three groups, since one long sum would wait for each addition.
        return (w[0] * clues[0] + w[1] * clues[1] + w[2] * clues[2] + w[3] * clues[3])
                + (w[4] * clues[4] + w[5] * clues[5] + w[6] * clues[6] + w[7] * clues[7])
                + (w[8] * clues[8] + w[9] * clues[9] + w[10] * clues[10] + w[11] * clues[11]);
    }

    /** Takes a step up the likelihood of a geometric law with the expected mean. */
    void learn(float[] clues, float expected, float magnitude) {
        float inverse = 1 / (expected + SOFT), surprise = (magnitude - expected) * inverse;
        float step = RATE * (surprise < MOST_SURPRISE ? surprise : MOST_SURPRISE) * inverse;
        for (int i = 0; i < CLUES; i++) {
            // A weight bounces off 0, which takes no branch.
            float weight = Math.abs(weights[i] + step * clues[i]);
            weights[i] = weight < MOST_WEIGHT ? weight : MOST_WEIGHT;
        }
    }
}
