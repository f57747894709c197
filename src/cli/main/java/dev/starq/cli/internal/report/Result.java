package dev.starq.cli.internal.report;

import dev.starq.TensorSvd;
import dev.starq.Tucker;

/**
 * One method at one setting.
 *
 * @param transform empty for the baselines
 * @param p 0 for the matrix SVD
 * @param k the rank, or for SVDII the largest rank of a slice
 */
public record Result(String method, String transform, int p, int k, double relativeError, double compressionRatio) {

    static Result of(String method, TensorSvd svd) {
        return new Result(
                method,
                svd.transform().name(),
                svd.transform().p(),
                svd.rank(),
                svd.error().relative(),
                svd.compressionRatio());
    }

    static Result of(String method, int p, int k, Tucker tucker) {
        return new Result(method, "", p, k, tucker.error().relative(), tucker.compressionRatio());
    }
}
