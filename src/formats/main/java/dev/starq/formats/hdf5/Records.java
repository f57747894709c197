package dev.starq.formats.hdf5;

import dev.starq.formats.array.Shape;
import dev.starq.formats.description.Attribute;
import dev.starq.formats.file.BadFileException;
import java.io.IOException;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Finds the lengths of NetCDF-4's unlimited dimensions. Each is that of its longest variable, and a shorter variable
 * has fill values beyond its end.
 */
final class Records {
    private Records() {}

    /** Gives the leaves of a NetCDF-4 file the lengths of their dimensions. */
    static void extend(HdfFile file, Map<String, Tree.Leaf> leaves) throws IOException {
        Map<Tree.Leaf, long[]> scales = new LinkedHashMap<>();
        Map<Long, Integer> lengths = new HashMap<>();
        for (Tree.Leaf leaf : leaves.values()) {
            long[] own = leaf.growing() ? unlimitedScales(file, leaf) : new long[0];
            for (int axis = 0; axis < own.length; axis++) {
                lengths.merge(own[axis], leaf.shape().size(axis), Math::max);
            }
            scales.put(leaf, own);
        }
        lengths.remove(HdfFile.UNDEFINED);
        scales.forEach((leaf, own) -> {
            Shape shape = leaf.shape();
            for (int axis = 0; axis < own.length; axis++) {
                shape = shape.with(axis, lengths.getOrDefault(own[axis], shape.size(axis)));
            }
            leaves.put(
                    leaf.path(),
                    new Tree.Leaf(leaf.path(), leaf.address(), shape, leaf.type(), leaf.alias(), leaf.growing()));
        });
    }

    /** Returns for each axis the address of its dimension if that is unlimited, and otherwise an undefined one. */
    private static long[] unlimitedScales(HdfFile file, Tree.Leaf leaf) throws IOException {
        try {
            HdfDataset dataset = HdfDataset.of(ObjectHeader.read(file, leaf.address()));
            Map<String, Attribute> attributes = Attributes.of(dataset.header());
            double[] scales = Attribute.text(attributes, "CLASS").equals("DIMENSION_SCALE")
                    ? new double[] {(double) leaf.address()}
                    : Attribute.numbers(attributes, Hdf5.DIMENSION_LIST);
            return IntStream.range(0, Math.min(scales.length, leaf.shape().axes()))
                    .mapToLong(axis -> dataset.space().limits().get(axis) == HdfFile.UNDEFINED
                            ? (long) scales[axis]
                            : HdfFile.UNDEFINED)
                    .toArray();
        } catch (BadFileException saidIfItIsChosen) {
            return new long[0];
        }
    }
}
