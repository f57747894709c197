package dev.starq.methods;

import dev.starq.ElementType;
import dev.starq.Tensor;
import dev.starq.TensorOps;
import java.lang.foreign.SegmentAllocator;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * The cells of a tensor that are not NaN.
 *
 * @param values with 0 in the others
 * @param mask 1 in those cells and 0 in the others; null if there are no others
 * @param warnings of slices and tubes that have no cell
 */
record Observed(Tensor values, @Nullable Tensor mask, List<String> warnings) {

    static Observed of(Tensor a, ElementType type, SegmentAllocator allocator) {
        Tensor values = Transforms.copy(a, type, allocator);
        if (Double.isFinite(values.norm())) {
            return new Observed(values, null, List.of());
        }
        Tensor mask = Tensor.allocate(allocator, type, a.rows(), a.columns(), a.slices());
        BitSet rows = new BitSet(), columns = new BitSet(), slices = new BitSet(), tubes = new BitSet();
        mask.setAll((i, j, k) -> {
            if (Double.isNaN(values.get(i, j, k)) || Double.isNaN(values.getImaginary(i, j, k))) {
                values.set(i, j, k, 0);
                return 0;
            }
            rows.set(i);
            columns.set(j);
            slices.set(k);
            tubes.set(i + a.rows() * j);
            return 1;
        });
        if (slices.isEmpty()) {
            throw new IllegalArgumentException("every cell of the tensor is missing");
        }
        List<String> warnings = new ArrayList<>();
        warn(warnings, rows, a.rows(), "horizontal slices (rows)", first -> "row " + first);
        warn(warnings, columns, a.columns(), "lateral slices (columns)", first -> "column " + first);
        warn(warnings, slices, a.slices(), "frontal slices", first -> "slice " + first);
        warn(
                warnings,
                tubes,
                a.rows() * a.columns(),
                "tubes",
                first -> "(" + first % a.rows() + ", " + first / a.rows() + ")");
        return new Observed(values, mask, List.copyOf(warnings));
    }

    /** Returns the norm of the cells about the mean of their slice. */
    double variation(TensorOps ops) {
        double variation = 0;
        Tensor known = mask,
                work = ops.scale(values.slice(0), 0),
                ones = ops.scale(work, 0).setAll((_, _, _) -> 1);
        for (int k = 0; k < values.slices(); k++) {
            Tensor cells = known == null ? ones : known.slice(k);
            double mean = ops.innerProduct(values.slice(k), cells) / Math.max(1, ops.innerProduct(cells, cells));
            ops.combineInto(1, values.slice(k), -mean, cells, work);
            variation = Math.hypot(variation, work.norm());
        }
        return variation;
    }

    private static void warn(List<String> warnings, BitSet seen, int count, String kind, IntFunction<String> name) {
        if (seen.cardinality() < count) {
            warnings.add(
                    (count - seen.cardinality()) + " of the " + count + " " + kind + " have no cell at all, such as "
                            + name.apply(seen.nextClearBit(0)) + "; what is filled in there may be far off");
        }
    }
}
