package dev.starq.cli.internal.report;

import dev.starq.ErrorSurface;
import dev.starq.Execution;
import dev.starq.StarAlgebra;
import dev.starq.Tensor;
import dev.starq.TensorOps;
import dev.starq.Transform;
import dev.starq.Truncation;
import java.lang.foreign.Arena;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The numbers behind the paper's figures, for one tensor. */
public final class Experiments {

    static final int SHOWN_SLICES = 4;

    final int p;
    final int k;
    /** These three maps are keyed by the name of the transform. */
    final Map<String, ErrorSurface> errors = new LinkedHashMap<>();

    final Map<String, double[]> sliceNorms = new LinkedHashMap<>();
    final Map<String, Tensor> firstSlices = new LinkedHashMap<>();
    final List<Result> methods = new ArrayList<>();
    final int shownSlice;
    final Tensor original;
    final Tensor approximation;
    final Tensor residual;

    /** The first of the transforms is the fitted one. */
    public Experiments(Tensor a, List<Transform> transforms, int p, int k, Arena arena, Execution execution) {
        this.p = p;
        this.k = k;
        Transform fitted = transforms.getFirst().leading(p);
        shownSlice = a.slices() / 2;
        original = a.slice(shownSlice);
        approximation = StarAlgebra.of(fitted, arena, execution)
                .svd(a, Truncation.rank(k))
                .reconstructSlice(shownSlice);
        residual = TensorOps.of(arena, execution).subtract(original, approximation);
        for (Transform transform : transforms) {
            ErrorSurface surface = StarAlgebra.of(transform, arena, execution).errors(a);
            errors.put(transform.name(), surface);
            sliceNorms.put(transform.name(), sliceNorms(a, transform, execution));
            Transform first = transform.leading(Math.min(SHOWN_SLICES, transform.p()));
            firstSlices.put(
                    transform.name(), StarAlgebra.of(first, arena, execution).forward(a));
        }
        for (int rank = 1; rank <= Math.min(a.rows(), a.columns()); rank += Math.max(1, 2 * rank / 3)) {
            methods.addAll(Comparison.atRank(a, fitted, rank, execution));
        }
    }

    private static double[] sliceNorms(Tensor a, Transform transform, Execution execution) {
        try (Arena scratch = Arena.ofShared()) {
            Tensor hat = StarAlgebra.of(transform, scratch, execution).forward(a);
            double norm = a.norm();
            double[] norms = new double[hat.slices()];
            for (int slice = 0; norm > 0 && slice < norms.length; slice++) {
                norms[slice] = hat.slice(slice).norm() / norm;
            }
            return norms;
        }
    }
}
