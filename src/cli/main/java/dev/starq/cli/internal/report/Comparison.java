package dev.starq.cli.internal.report;

import dev.starq.ApproximationError;
import dev.starq.Execution;
import dev.starq.StarAlgebra;
import dev.starq.Tensor;
import dev.starq.TensorOps;
import dev.starq.TensorSvd;
import dev.starq.Transform;
import dev.starq.Truncation;
import dev.starq.Tucker;
import java.lang.foreign.Arena;
import java.util.ArrayList;
import java.util.List;

/** The paper's methods side by side at one p and k. */
public final class Comparison {

    private Comparison() {}

    /** Returns the star-Q SVD, SVDII at the energy that it keeps, both HOSVD forms at k, and the matrix SVD. */
    public static List<Result> atRank(Tensor a, Transform transform, int k, Execution execution) {
        try (Arena arena = Arena.ofShared()) {
            StarAlgebra star = StarAlgebra.of(transform, arena, execution);
            TensorOps ops = TensorOps.of(arena, execution);
            TensorSvd svd = star.svd(a, Truncation.rank(k));
            int p = transform.p();
            List<Result> results = new ArrayList<>();
            results.add(Result.of("svd", svd));
            results.add(Result.of("svd2", star.svd(a, Truncation.energy(keptEnergy(svd.error())))));
            results.add(Result.of("hosvd(k k p)", p, k, ops.hosvd(a, k, k, p)));
            results.add(Result.of("hosvd(n1 k p)", p, k, ops.hosvd(a, a.rows(), k, p)));
            results.add(Result.of("matrix", 0, k, ops.stackedSvd(a, k)));
            return results;
        }
    }

    /** Returns both HOSVD forms at the rank k2 that stores as much as the star-Q SVD at k. */
    public static List<Result> atEqualStorage(Tensor a, int p, int k, Execution execution) {
        try (Arena arena = Arena.ofShared()) {
            TensorOps ops = TensorOps.of(arena, execution);
            int square = Tucker.equalStorageSquareRank(a.rows(), a.columns(), k, p),
                    wide = Tucker.equalStorageRank(a.rows(), a.columns(), k, p);
            return List.of(
                    Result.of("hosvd(k2 k2 p)", p, square, ops.hosvd(a, square, square, p)),
                    Result.of("hosvd(n1 k2 p)", p, wide, ops.hosvd(a, a.rows(), wide, p)));
        }
    }

    private static double keptEnergy(ApproximationError error) {
        double projected = 1 - error.projection() * error.projection();
        return projected <= 0
                ? 1
                : Math.clamp(1 - error.truncation() * error.truncation() / projected, Double.MIN_NORMAL, 1);
    }
}
