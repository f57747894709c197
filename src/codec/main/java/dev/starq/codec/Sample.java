package dev.starq.codec;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntConsumer;

/**
 * Patches of a tensor on which schemes are tried. All results are scaled up to the whole.
 *
 * @param tubes how many the whole has
 */
public record Sample(List<Tile> patches, double tubes, Loop loop) {
    /** Runs a task for each index, perhaps on several threads. */
    public interface Loop {
        void run(int count, IntConsumer task);
    }

    /** What a lossy layer would give. The error is a Frobenius norm. */
    record Trial(double bytes, double error, double step) {
        /** The bytes, plus those that the error is worth. */
        double cost() {
            return bytes + error / step * error / step / ThriftyQuantiser.PRICE / Byte.SIZE;
        }
    }

    int slices() {
        return patches.getFirst().planes().length;
    }

    /** Adds up what each patch gives, in their order. */
    private double[] sums(int count, Function<Tile, double[]> work) {
        double[][] parts = new double[patches.size()][];
        loop.run(parts.length, index -> parts[index] = work.apply(patches.get(index)));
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
            double error = new LossyLayer(scheme, patch.copy(), bits).encode();
            return new double[] {bits.finish().length, error};
        });
        return new Trial(sums[0] + scheme.tubes().stored().length, Math.sqrt(sums[1]) * scheme.step(), scheme.step());
    }

    /** Of both layers. */
    double bytes(Scheme scheme) {
        return sums(1, patch -> new double[] {new TileCoder(scheme).layers(patch, patch.copy(), 1).length})[0]
                + scheme.tubes().stored().length;
    }

    double energy() {
        return sums(1, patch ->
                new double[] {Arrays.stream(squares(patch.planes())).sum()})[0];
    }

    /** The energy along each of some unit vectors. */
    double[] energies(List<double[]> directions) {
        double[][] columns = directions.toArray(double[][]::new);
        return sums(columns.length, patch -> {
            double[][] along = new double[columns.length][patch.area()];
            Planes.combine(along, along.length, (j, k) -> columns[j][k], patch.planes(), slices());
            return squares(along);
        });
    }

    private static double[] squares(double[][] planes) {
        return Arrays.stream(planes)
                .mapToDouble(plane -> Planes.dot(plane, plane))
                .toArray();
    }
}
