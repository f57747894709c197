package dev.starq;

import dev.starq.kernels.Workers;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Gives a slice that looks singular a second hearing, with its rows and columns scaled alike. One that is then of full
 * rank only had them in different units.
 *
 * <p>A transform mixes the slices of a row, but not the rows. So its rounding errors follow the size of each row over
 * all slices, and only the identity lets each slice be scaled on its own.
 */
final class Equilibration {
    /** Scales that differ by less than this factor cannot have hidden a singular value. */
    private static final double UNEVEN = 16;

    private final Tensor hat;
    private final Domain domain;
    private final boolean alone;
    private final Scratch scratch;

    /** The scales that all slices share, once they are needed. */
    private @Nullable Scales common;

    /**
     * Powers of two for the rows and for the columns.
     *
     * @param norm that of the scaled slices together
     */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Scales(double[] rows, double[] columns, double norm) {
        boolean areUneven() {
            return Stream.of(rows, columns)
                    .map(each -> Arrays.stream(each).summaryStatistics())
                    .anyMatch(range -> range.getMax() >= UNEVEN * range.getMin());
        }
    }

    private Equilibration(Tensor hat, Domain domain, boolean alone, Scratch scratch) {
        this.hat = hat;
        this.domain = domain;
        this.alone = alone;
        this.scratch = scratch;
    }

    /** Returns an equilibration for slices that have nothing to do with each other. */
    static Equilibration ofEach(Tensor slices, Scratch scratch) {
        return new Equilibration(slices, Domain.of(Transform.identity(1, 1), slices.type()), true, scratch);
    }

    /** Returns null if the transform drops a part of the tensor, since a small row may then be the noise of a large one. */
    static @Nullable Equilibration of(Transformed data) {
        return data.domain.transform().basis() instanceof IdentityBasis
                ? ofEach(data.hat, data.scratch)
                : data.domain.transform().keepsAll()
                        ? new Equilibration(data.hat, data.domain, false, data.scratch)
                        : null;
    }

    /**
     * Returns the pseudo-inverse of a slice in double precision, or null if it is singular in any units.
     *
     * @param values the singular values of the slice as it is
     */
    @Nullable
    Tensor inverse(int slice, double[] values) {
        if (!alone && common == null) {
            common = scales(hat);
        }
        Scales scales = common == null ? scales(hat.slice(slice)) : common;
        // A slice on its own may also have been lost beside much larger ones.
        if (!scales.areUneven()
                && !(alone && values[values.length - 1] > hat.type().epsilon() * values[0])) {
            return null;
        }
        SliceFactors factors = SliceFactors.thin(scaled(hat.slice(slice), scales.rows, scales.columns), scratch);
        double[] even = factors.values(0);
        if (!(even[even.length - 1]
                > Tolerance.rounding(
                                domain,
                                hat.rows(),
                                hat.columns(),
                                scales.norm * domain.transform().backGain())
                        .at(even[0]))) {
            return null;
        }
        // Scaling the longer side would change which solution is the best or the smallest.
        double[] rows = hat.rows() > hat.columns() ? ones(hat.rows()) : scales.rows;
        double[] columns = hat.rows() < hat.columns() ? ones(hat.columns()) : scales.columns;
        if (hat.rows() != hat.columns()) {
            factors = SliceFactors.thin(scaled(hat.slice(slice), rows, columns), scratch);
        }
        if (factors.values(0)[even.length - 1] == 0) {
            return null;
        }
        Tensor inverse = factors.adjoint()
                .map((_, value) -> 1 / value)
                .multiplyInto(Matrices.like(hat, hat.columns(), hat.rows()), scratch);
        return scaled(inverse, /* rows= */ columns, /* columns= */ rows);
    }

    private Scales scales(Tensor slices) {
        double[] rows = new double[slices.rows()], columns = new double[slices.columns()];
        Arrays.setAll(rows, i -> reciprocal(slices.range(Mode.ONE, i, i + 1).norm()));
        Tensor even = scaled(slices, rows, ones(columns.length));
        Arrays.setAll(columns, j -> reciprocal(even.range(Mode.TWO, j, j + 1).norm()));
        return new Scales(rows, columns, domain.norm(scaled(slices, rows, columns), Workers.ALONE));
    }

    private static double reciprocal(double norm) {
        return norm == 0 ? 1 : Math.scalb(1.0, -Math.getExponent(norm));
    }

    private static double[] ones(int count) {
        return DoubleStream.generate(() -> 1).limit(count).toArray();
    }

    /** Returns a copy in double precision on the heap, with each row and each column times its factor. */
    private static Tensor scaled(Tensor a, double[] rows, double[] columns) {
        double[] entries = a.toDoubleArray();
        int parts = a.type().element.parts();
        Arrays.setAll(
                entries,
                at -> entries[at]
                        * rows[at / parts % rows.length]
                        * columns[at / parts / rows.length % columns.length]);
        return Tensor.wrap(MemorySegment.ofArray(entries), a.type().wide(), a.rows(), a.columns(), a.slices());
    }
}
