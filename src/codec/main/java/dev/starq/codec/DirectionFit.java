package dev.starq.codec;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Makes transforms from the leading columns of some candidates, each column only as fine as pays. */
final class DirectionFit {

    /** What a column leaks into the other slices hides in their own variation, as long as it is small beside that. */
    private static final double MASKING = 3;

    /** Keeps the integers of a column exact as doubles. */
    private static final double FINEST = 0x1p50;

    private final Sample sample;
    private final Candidates candidates;
    private final double energy;
    private final List<Double> energies = new ArrayList<>();

    DirectionFit(Sample sample, Candidates candidates) {
        this.sample = sample;
        this.candidates = candidates;
        energy = sample.energy();
    }

    TubeTransform of(int count, boolean lifted, double step) {
        if (count == 0 || candidates.columns().isEmpty()) {
            return TubeTransform.of(candidates.axes(), count, lifted, new byte[0]);
        }
        if (energies.size() < count) {
            Arrays.stream(sample.energies(candidates.columns().subList(energies.size(), count)))
                    .forEach(energies::add);
        }
        double rest = energy
                - energies.stream()
                        .limit(count)
                        .mapToDouble(Double::doubleValue)
                        .sum();
        // Slices that are dropped hide nothing.
        double hiding = candidates.slices() < sample.slices()
                ? 0
                : count == sample.slices() ? energies.get(count - 1) : Math.max(0, rest) / (sample.slices() - count);
        // Every tube sees a column's rounding, so a column that is stretched to the norm of its slice wants the data's
        // step.
        double unit = Math.max(step, MASKING * Math.sqrt(hiding / sample.tubes()));
        List<double[]> scaled = new ArrayList<>();
        for (int j = 0; j < count; j++) {
            double[] column = candidates.columns().get(j).clone();
            Planes.scale(column, column.length, Math.min(FINEST, Math.sqrt(energies.get(j)) / unit));
            scaled.add(column);
        }
        return TubeTransform.of(candidates.axes(), count, lifted, Directions.encode(scaled));
    }
}
