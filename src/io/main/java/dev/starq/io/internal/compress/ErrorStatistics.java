package dev.starq.io.internal.compress;

import dev.starq.formats.array.NumberType;
import dev.starq.formats.description.Attribute;
import dev.starq.io.internal.archive.CellErrors;
import dev.starq.io.internal.cells.Moments;
import dev.starq.io.internal.cells.Spread;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** Sets an error against the variation of the source. A small share of the norm can still be all that there is to see. */
final class ErrorStatistics {

    /** An error of this share of the variation has half of its energy. */
    private static final double MOST = Math.sqrt(0.5);

    /** A value at an end of the range looks like nodata if this share of the cells holds it, so many deviations from the others. */
    private static final double FREQUENT = 0.001, FAR = 3;

    /** Cells whose standard deviation is at most so many units in their last place are constant but for rounding. */
    private static final double ROUNDING_ULPS = 2;

    private final NumberType type;
    private final Spread whole;
    private final CellErrors errors;
    private final double[] shares;

    ErrorStatistics(ErrorMeter.Distance distance, List<Spread> slices, NumberType type) {
        this.type = type;
        whole = slices.stream().reduce(Spread.NONE, Spread::plus);
        shares = new double[slices.size()];
        int worst = 0;
        for (int k = 0; k < shares.length; k++) {
            double variation =
                    isConstant(slices.get(k).all()) ? 0 : slices.get(k).all().deviation();
            shares[k] = variation == 0 ? 0 : Math.min(Double.MAX_VALUE, distance.slices()[k] / variation);
            worst = shares[k] > shares[worst] ? k : worst;
        }
        errors = new CellErrors(
                distance.norm() / Math.sqrt((double) Math.max(1, whole.all().count())),
                distance.largest(),
                shares[worst],
                worst);
    }

    CellErrors errors() {
        return errors;
    }

    /** Returns the error of a slice over its variation; 0 if it has none. */
    double share(int slice) {
        return shares[slice];
    }

    /** Returns the norm of the valid cells of the source. */
    double sourceNorm() {
        return whole.all().norm();
    }

    Optional<String> warning(boolean normalised) {
        Optional<Moments> end = Stream.of(whole.lowest(), whole.highest())
                .filter(this::looksLikeNodata)
                .max(Comparator.comparingLong(Moments::count));
        double deviation = end.map(this::without).orElse(whole.all()).standardDeviation();
        boolean all = !isConstant(end.map(this::without).orElse(whole.all())) && errors.rmse() > MOST * deviation;
        if (!all && errors.worstSliceError() <= MOST) {
            return Optional.empty();
        }
        String finding = all
                ? String.format(
                        Locale.ROOT,
                        "the error hides most of the variation: its RMSE is %.3g, and the standard deviation %.3g",
                        errors.rmse(),
                        deviation)
                : String.format(
                        Locale.ROOT,
                        "the error hides most of the variation of slice %d: it is %.3g times as large",
                        errors.worstSlice(),
                        errors.worstSliceError());
        String value = end.map(cells -> Attribute.spell(cells.real())).orElse("");
        return Optional.of(finding
                + end.map(cells -> (all ? " without" : ". There are") + " " + cells.count() + " cells of " + value
                                + "; if they are missing, give --nodata " + value)
                        .orElse("")
                + (normalised
                        ? ". A tighter target keeps more"
                        : ". With --normalise, the target applies to each slice's own variation"));
    }

    private boolean isConstant(Moments cells) {
        return cells.standardDeviation() <= ROUNDING_ULPS * type.spacing(Math.hypot(cells.real(), cells.imaginary()));
    }

    private boolean looksLikeNodata(Moments end) {
        Moments others = without(end);
        return end.count() > Math.max(1, FREQUENT * (double) whole.all().count())
                && others.deviation() > 0
                && Math.abs(end.real() - others.real()) > FAR * others.standardDeviation();
    }

    private Moments without(Moments end) {
        return whole.inner().plus(end.equals(whole.lowest()) ? whole.highest() : whole.lowest());
    }
}
