package dev.starq.io.internal.cells;

import dev.starq.Block;
import dev.starq.Tensor;
import dev.starq.io.internal.block.Tiling;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * How the valid cells of a slice, or of a tensor, vary. Those at the two ends of the range are counted apart, since an undeclared
 * nodata value would drown the others. Complex numbers have no ends.
 *
 * @param highest none if all cells are equal
 */
public record Spread(Moments lowest, Moments inner, Moments highest) implements Serializable {

    public static final Spread NONE = new Spread(Moments.NONE, Moments.NONE, Moments.NONE);

    /** For each slice of a block of tubes. */
    public static Spread[] ofSlices(Block block, double marker) {
        Tensor tubes = Tiling.inMemoryOrder(block, block.tensor());
        boolean whole = !SliceCells.mayHaveMissing(tubes, marker);
        return IntStream.range(0, tubes.slices())
                .mapToObj(k -> of(new SliceCells(tubes, k, marker), whole))
                .toArray(Spread[]::new);
    }

    /** Changes the first array. */
    public static Spread[] join(Spread[] first, Spread[] second) {
        Arrays.setAll(first, k -> first[k].plus(second[k]));
        return first;
    }

    /** Uses up the cells. */
    static Spread of(SliceCells cells, boolean allUsable) {
        double[] values = cells.values;
        int length = allUsable ? values.length : cells.gatherUsable(), inner = 0, lows = 0;
        if (cells.parts > 1 || length == 0) {
            return new Spread(Moments.NONE, Moments.of(values, length, cells.parts), Moments.NONE);
        }
        double low = values[0], high = low;
        for (int i = 0; i < length; i++) {
            low = values[i] < low ? values[i] : low;
            high = values[i] > high ? values[i] : high;
        }
        for (int i = 0; i < length; i++) {
            if (values[i] == low) {
                lows++;
            } else if (values[i] != high) {
                values[inner++] = values[i];
            }
        }
        return new Spread(
                new Moments(lows, low, 0, 0),
                Moments.of(values, inner, 1),
                new Moments((long) length - lows - inner, high, 0, 0));
    }

    public Spread plus(Spread other) {
        List<Moments> ends = Stream.of(lowest, highest, other.lowest, other.highest)
                .filter(end -> end.count() > 0)
                .sorted(Comparator.comparingDouble(Moments::real))
                .toList();
        Moments low = Moments.NONE, between = inner.plus(other.inner), high = Moments.NONE;
        for (Moments end : ends) {
            if (end.real() == ends.getFirst().real()) {
                low = low.plus(end);
            } else if (end.real() == ends.getLast().real()) {
                high = high.plus(end);
            } else {
                between = between.plus(end);
            }
        }
        return new Spread(low, between, high);
    }

    /** The least and the largest value: one if they are equal, and none if there is no cell. */
    public DoubleStream ends() {
        return Stream.of(lowest, highest).filter(end -> end.count() > 0).mapToDouble(Moments::real);
    }

    public Moments all() {
        return inner.plus(lowest).plus(highest);
    }
}
