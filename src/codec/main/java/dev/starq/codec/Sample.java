package dev.starq.codec;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;

/**
 * Patches of a tensor on which schemes are tried. All results are scaled up to the whole.
 *
 * @param tubes how many the whole has
 */
public record Sample(List<Tile> patches, double tubes, Loop loop) {
    /** A shortened sample has so many runs, of so many slices each. */
    private static final int RUNS = 8, RUN = 1 << 12;

    /** What a lossy layer would give. The error is a Frobenius norm. */
    record Trial(double bytes, double error, double step) {
        /** Returns the bytes, plus the bytes that the error is worth. */
        double cost() {
            return bytes + error / step * error / step / RateDistortionQuantiser.PRICE / Byte.SIZE;
        }
    }

    /** Returns a sample of a few runs of slices, if the tubes are very long. A slice takes time however small it is. */
    public Sample shortened() {
        if (slices() <= RUNS * RUN) {
            return this;
        }
        List<Tile> runs = new ArrayList<>();
        for (int run = 0; run < RUNS; run++) {
            Tile patch = patches.get(run % patches.size());
            int first = (int) ((long) (slices() - RUN) * run / (RUNS - 1));
            runs.add(new Tile(patch.rows(), patch.columns(), Arrays.copyOfRange(patch.planes(), first, first + RUN)));
        }
        return new Sample(runs, tubes * slices() / RUN, loop);
    }

    int slices() {
        return patches.getFirst().planes().length;
    }

    /** A single patch cannot keep several threads busy, so they share the work within it. */
    private Loop withinPatch() {
        return patches.size() == 1 ? loop : Loop.SERIAL;
    }

    /** Adds up what each patch gives, in their order. */
    private double[] sums(int count, Function<Tile, double[]> work) {
        double[][] parts = new double[patches.size()][];
        (parts.length == 1 ? Loop.SERIAL : loop)
                .run(parts.length, index -> parts[index] = work.apply(patches.get(index)));
        double[] sums = new double[count];
        double magnification = tubes / patches.stream().mapToInt(Tile::area).sum();
        for (double[] part : parts) {
            Planes.add(sums, magnification, part, 0, count);
        }
        return sums;
    }

    Trial lossy(Scheme scheme) {
        double[] sums = sums(2, patch -> {
            RangeEncoder bits = new RangeEncoder();
            double error = new LossyLayer(scheme, patch.copy(), bits, withinPatch()).encode();
            return new double[] {bits.finish().length, error};
        });
        return new Trial(sums[0] + scheme.tubes().stored().length, Math.sqrt(sums[1]) * scheme.step(), scheme.step());
    }

    /** Returns the bytes under each of some schemes. A single patch is coded under several at once. */
    double[] bytes(List<Scheme> schemes) {
        double[] bytes = new double[schemes.size()];
        withinPatch()
                .run(
                        bytes.length,
                        i -> bytes[i] = (patches.size() == 1 ? new Sample(patches, tubes, Loop.SERIAL) : this)
                                .bytes(schemes.get(i)));
        return bytes;
    }

    /** Returns the bytes of both layers under a scheme. */
    double bytes(Scheme scheme) {
        return sums(1, patch ->
                        new double[] {new TileCoder(scheme, withinPatch()).layers(patch, patch.copy(), 1).length})[0]
                + scheme.tubes().stored().length;
    }

    double energy() {
        return sums(1, patch ->
                new double[] {Arrays.stream(squares(patch.planes())).sum()})[0];
    }

    /** Returns the energy along each of some unit vectors. */
    double[] energies(List<double[]> directions) {
        double[][] columns = directions.toArray(double[][]::new);
        return sums(columns.length, patch -> {
            double[][] along = new double[columns.length][patch.area()];
            Planes.combine(along, along.length, (j, k) -> columns[j][k], patch.planes(), slices(), withinPatch());
            return squares(along);
        });
    }

    private static double[] squares(double[][] planes) {
        return Arrays.stream(planes)
                .mapToDouble(plane -> Planes.dot(plane, plane))
                .toArray();
    }
}
