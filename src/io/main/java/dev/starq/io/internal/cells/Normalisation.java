package dev.starq.io.internal.cells;

import dev.starq.Block;
import dev.starq.Tensor;
import dev.starq.io.internal.block.Tiling;
import java.io.Serializable;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Centres and scales each slice. A constant slice has the scale 0, and so comes back exactly.
 *
 * @param centres for each part of each slice
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Normalisation(double[] centres, double[] scales) implements Serializable {

    /** Returns the normalisation that gives the valid cells of each slice the mean 0 and the standard deviation 1. */
    public static Normalisation of(MissingCellScan scan, int parts) {
        return new Normalisation(
                scan.means(parts),
                scan.spreads().stream()
                        .mapToDouble(spread -> spread.all().standardDeviation())
                        .toArray());
    }

    /** Returns this normalisation with each slice magnified by a factor, so that a decomposition takes more care of it. */
    public Normalisation magnified(IntToDoubleFunction factor) {
        return new Normalisation(
                centres,
                IntStream.range(0, scales.length)
                        .mapToDouble(k -> scales[k] / factor.applyAsDouble(k))
                        .toArray());
    }

    /** Missing cells become NaN, since a normalised value may equal their marker. */
    public void apply(Block block, double marker) {
        Tensor tubes = Tiling.inMemoryOrder(block, block.tensor());
        for (int k = 0; k < tubes.slices(); k++) {
            SliceCells cells = new SliceCells(tubes, k, marker);
            apply(cells, k);
            tubes.slice(k).copyFrom(cells.values);
        }
    }

    private void apply(SliceCells cells, int slice) {
        double scale = scales[slice] == 0 ? 1 : scales[slice];
        for (int cell = 0, count = cells.count(), parts = cells.parts; cell < count; cell++) {
            boolean missing = cells.isMissing(cell);
            for (int part = 0; part < parts; part++) {
                cells.values[cell * parts + part] = missing
                        ? Double.NaN
                        : (cells.values[cell * parts + part] - centres[slice * parts + part]) / scale;
            }
        }
    }

    /** Overwrites tubes that hold the slices from {@code first} on. */
    public void undo(Tensor tubes, int first) {
        int parts = centres.length / scales.length;
        for (int k = 0; k < tubes.slices(); k++) {
            double[] values = tubes.slice(k).toDoubleArray();
            for (int part = 0; part < parts; part++) {
                undo(values, part, parts, scales[first + k], centres[(first + k) * parts + part]);
            }
            tubes.slice(k).copyFrom(values);
        }
    }

    /** Returns what becomes of a real value in a slice. */
    public double of(double value, int slice) {
        return (value - centres[slice]) / (scales[slice] == 0 ? 1 : scales[slice]);
    }

    /** Restores the values of one slice of real data in place. */
    public void undo(double[] values, int slice) {
        undo(values, 0, 1, scales[slice], centres[slice]);
    }

    private static void undo(double[] values, int first, int step, double scale, double centre) {
        for (int i = first; i < values.length; i += step) {
            values[i] = values[i] * scale + centre;
        }
    }
}
