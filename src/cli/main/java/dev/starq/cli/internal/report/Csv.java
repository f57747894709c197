package dev.starq.cli.internal.report;

import dev.starq.ApproximationError;
import dev.starq.Mode;
import dev.starq.Tensor;
import java.util.Arrays;
import java.util.List;
import java.util.StringJoiner;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The tables of a sweep and of TCAM. They hold numbers and fixed words only, so nothing needs quoting. */
public final class Csv {

    private Csv() {}

    public static String errors(Experiments experiments) {
        StringBuilder csv = new StringBuilder("transform,p,k,relative_error,truncation_error,projection_error\n");
        experiments.errors.forEach((name, surface) -> {
            for (int p = 1; p <= surface.maxP(); p++) {
                for (int k = 1; k <= surface.maxRank(); k++) {
                    ApproximationError error = surface.at(k, p);
                    line(csv, name, p, k, error.relative(), error.truncation(), error.projection());
                }
            }
        });
        return csv.toString();
    }

    public static String methods(Experiments experiments) {
        StringBuilder csv = new StringBuilder("method,transform,p,k,relative_error,compression_ratio\n");
        for (Result result : experiments.methods) {
            line(
                    csv,
                    result.method(),
                    result.transform(),
                    result.p() == 0 ? "" : result.p(),
                    result.k(),
                    result.relativeError(),
                    result.compressionRatio());
        }
        return csv.toString();
    }

    public static String norms(Experiments experiments) {
        StringBuilder csv = new StringBuilder("transform,slice,relative_norm\n");
        experiments.sliceNorms.forEach((name, norms) -> {
            for (int slice = 0; slice < norms.length; slice++) {
                line(csv, name, slice, norms[slice]);
            }
        });
        return csv.toString();
    }

    public static String bytes(List<ArchiveSize> sizes) {
        StringBuilder csv = new StringBuilder("codec,target,relative_error,bytes\n");
        sizes.forEach(size -> line(csv, size.codec(), size.target(), size.relativeError(), size.bytes()));
        return csv.toString();
    }

    /** Returns a numbered line for each row of a matrix. A complex entry takes two cells. */
    public static String components(String rows, Tensor matrix) {
        List<String> parts = matrix.type().isComplex() ? List.of("_real", "_imag") : List.of("");
        StringBuilder csv = new StringBuilder();
        line(
                csv,
                Stream.concat(
                                Stream.of(rows),
                                IntStream.rangeClosed(1, matrix.columns())
                                        .boxed()
                                        .flatMap(c -> parts.stream().map(part -> "component_" + c + part)))
                        .toArray());
        for (int i = 0; i < matrix.rows(); i++) {
            line(
                    csv,
                    Stream.concat(
                                    Stream.of(i),
                                    Arrays.stream(matrix.range(Mode.ONE, i, i + 1)
                                                    .toDoubleArray())
                                            .boxed())
                            .toArray());
        }
        return csv.toString();
    }

    private static void line(StringBuilder csv, Object... cells) {
        StringJoiner line = new StringJoiner(",", "", "\n");
        for (Object cell : cells) {
            line.add(cell.toString());
        }
        csv.append(line);
    }
}
