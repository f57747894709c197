package dev.starq.codec;

import java.util.Arrays;

/** Codes the numbers of one band after another, column by column, each with the magnitudes around it as its context. */
final class BandCoder {
    /** The share of the newest cell in the running means: down its column, along its row, and over the band. */
    private static final float NEAR = 0.125f, ACROSS = 0.125f, FAR = 0x1p-6f;

    /** The sums that relate this plane to earlier ones span about so many cells. */
    private static final float SPAN = 128;

    /** Added to those sums, so that their ratio starts at 1. */
    private static final float PRIOR = 2;

    private final Bits bits;
    private final Quantiser quantiser;
    private final Magnitudes magnitudes = new Magnitudes();
    private final Chances signs = Chances.even(4 * 27, 24);
    private final Expectation[] expectations = {
        new Expectation(), new Expectation(), new Expectation(), new Expectation()
    };
    private final float[] clues = new float[Expectation.CLUES];
    private float currentSum, previousSum, historySum, farMean;

    BandCoder(Bits bits, Quantiser quantiser) {
        this.bits = bits;
        this.quantiser = quantiser;
    }

    void beginPlane() {
        currentSum = 0;
        previousSum = 0;
        historySum = 0;
    }

    /** Replaces the numbers of a band by those that the decoder gets. The columns of the plane lie {@code pitch} apart. */
    void code(Subband band, double[] plane, int pitch) {
        float guess = band.mean > 0 ? band.mean * ratio(previousSum) : farMean / 2, total = 0;
        float[] rowMeans = new float[band.rows];
        Arrays.fill(rowMeans, guess);
        Arrays.fill(band.current, 0, band.start(0), guess);
        farMean = guess;
        for (int j = 0; j < band.columns; j++) {
            total += codeColumn(band, j, plane, band.row + (band.column + j) * pitch, rowMeans);
        }
        band.mean = total / (band.rows * band.columns);
    }

    private float ratio(float earlierSum) {
        return earlierSum < PRIOR / 16 && currentSum > PRIOR ? 0 : (currentSum + PRIOR) / (earlierSum + PRIOR);
    }

    /** Returns the sum of the magnitudes. */
    private float codeColumn(Subband band, int j, double[] plane, int first, float[] rowMeans) {
        float[] current = band.current, previous = band.previous, history = band.history, clues = this.clues;
        int start = band.start(j), pitch = band.pitch;
        Subband parent = band.parent == null ? band : band.parent, sibling = band.sibling == null ? band : band.sibling;
        int parentStart = parent.start(Math.min(j >> 1, parent.columns - 1)),
                siblingStart = sibling.start(Math.min(j, sibling.columns - 1));
        Expectation expectation = expectations[band.orientation];
        float toPrevious = ratio(previousSum), toHistory = ratio(historySum);
        float nearMean = rowMeans[0], far = farMean, sum = 0, sumBefore = 0, sumEarlier = 0;
        current[start - 2] = current[start - pitch];
        current[start - 1] = current[start - pitch];
        for (int i = 0, at = start; i < band.rows; i++, at++) {
            clues[0] = current[at - 1];
            clues[1] = current[at - pitch];
            clues[2] = (current[at - pitch - 1] + current[at - pitch + 1]) * 0.5f;
            clues[3] = (current[at - 2] + current[at - 2 * pitch]) * 0.5f;
            clues[4] = previous[at] * toPrevious;
            clues[5] = (previous[at - 1] + previous[at + 1] + (previous[at - pitch] + previous[at + pitch]))
                    * 0.25f
                    * toPrevious;
            clues[6] = history[at] * toHistory;
            clues[7] = parent == band ? far : parent.current[parentStart + Math.min(i >> 1, parent.rows - 1)] * 0.5f;
            clues[8] = sibling == band ? far : sibling.current[siblingStart + Math.min(i, sibling.rows - 1)];
            clues[9] = nearMean;
            clues[10] = rowMeans[i];
            clues[11] = far;
            float expected = expectation.of(clues),
                    magnitude = codeCell(band, at, Magnitudes.level(expected), plane, first + i);
            expectation.learn(clues, expected, magnitude);
            current[at] = magnitude;
            nearMean += NEAR * (magnitude + Subband.TINY - nearMean);
            rowMeans[i] += ACROSS * (magnitude + Subband.TINY - rowMeans[i]);
            far += FAR * (magnitude + Subband.TINY - far);
            sum += magnitude;
            sumBefore += previous[at];
            sumEarlier += history[at];
        }
        current[start + band.rows] = current[start + band.rows - 1];
        float kept = SPAN / (SPAN + band.rows);
        currentSum = currentSum * kept + sum;
        previousSum = previousSum * kept + sumBefore;
        historySum = historySum * kept + sumEarlier;
        farMean = far;
        return sum;
    }

    /** Returns the magnitude. */
    private float codeCell(Subband band, int at, int level, double[] plane, int cell) {
        double value = plane[cell];
        long magnitude = magnitudes.code(bits, level, quantiser.round(Math.abs(value), level, magnitudes));
        byte[] seen = band.signs;
        if (magnitude == 0) {
            seen[at] = 0;
            plane[cell] = 0;
            return 0;
        }
        boolean negative = signs.code(
                bits, 27 * band.orientation + 9 * seen[at] + 3 * seen[at - 1] + seen[at - band.pitch], value < 0);
        seen[at] = (byte) (negative ? 2 : 1);
        plane[cell] = quantiser.mark(Math.abs(value), magnitude, level) * (negative ? -1 : 1);
        return (float) magnitude;
    }
}
