package dev.starq;

import dev.starq.kernels.lu.Cutoff;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Global truncation: chooses the rank of each slice, and on request their number, from the singular values alone. */
final class RankSelection {

    /** With less than this share of the energy to discard, estimates from Gram matrices are too coarse to choose. */
    static final double RESOLVED = 1e-8;

    /** Shares this close count as equal, so that no choice hinges on rounding. */
    private static final double TIE = 1e-12;

    /** Every p up to this one is tried. Beyond it, the steps grow to about 3%. */
    private static final int DENSE_CANDIDATES = 256;

    /** A singular value's share of the projected energy, counting a conjugate pair as one. */
    private record Share(int slice, int weight, double each) {}

    /** The ranks of the leading slices, and the share of the projected energy that they lose. */
    private static final class Plan {
        final int[] ranks;
        long storage;
        double lost;

        Plan(int slices) {
            ranks = new int[slices];
        }
    }

    private final Spectrum data;
    private final Domain domain;
    private final long perValue;
    /** The shares of the energy are in descending order. */
    private final List<Share> shares = new ArrayList<>();

    /** The share of the slices whose values were not computed, since they keep none. */
    private double skipped;

    private RankSelection(Spectrum data, double[][] values, Truncation truncation) {
        this.data = data;
        this.domain = data.domain;
        perValue = (long) data.rows + data.columns;
        // A budget decides alone, for even rounding noise may exceed it. Without one, noise is not worth its room.
        boolean budgeted = truncation.kind != Truncation.Kind.RATIO && truncation.target < 1;
        Cutoff noise = budgeted ? new Cutoff(0, 0) : Tolerance.rounding(data);
        for (int slice = 0; slice < values.length; slice++) {
            if (values[slice].length == 0) {
                skipped += domain.weight(slice) * data.share(data.sliceNorms()[slice]);
            }
            for (double value : values[slice]) {
                if (value > noise.at(values[slice][0])) {
                    shares.add(new Share(slice, domain.weight(slice), data.share(value)));
                }
            }
        }
        shares.sort((a, b) -> Double.compare(b.each, a.each));
        for (int first = 0, end = 0; first < shares.size(); first = end) {
            while (end < shares.size() && shares.get(end).each >= shares.get(first).each * (1 - TIE)) {
                end++;
            }
            shares.subList(first, end).sort((a, b) -> Integer.compare(a.slice, b.slice));
        }
    }

    /** Returns the rank of each computed slice that is used. All are used, unless the truncation chooses p. */
    static int[] choose(Spectrum data, Truncation truncation, double projectionError) {
        if (truncation.kind == Truncation.Kind.RATIO) {
            Plan plan = new RankSelection(data, data.estimatedValues(), truncation).forRatio(truncation);
            return plan.lost >= RESOLVED
                    ? plan.ranks
                    : new RankSelection(data, data.values(), truncation).forRatio(truncation).ranks;
        }
        boolean energy = truncation.kind == Truncation.Kind.ENERGY;

        double budget = energy
                ? (1 - truncation.target) * (1 + TIE)
                : new ErrorTarget(data, truncation.target).budget(projectionError);
        if (budget < RESOLVED) {
            return new RankSelection(data, data.values(), truncation).forBudget(budget, truncation).ranks;
        }
        double doubt = energy ? 0 : 4 * Math.ulp(1.0) * Math.min(data.rows, data.columns);
        Screening screening = new Screening(data, budget - doubt);
        double[][] values = screening.values();
        RankSelection selection = new RankSelection(data, values, truncation);
        if (!energy && truncation.choosesP) {
            int used = selection.used(selection.withinBudget(budget - doubt));
            if (Arrays.stream(values, 0, used).anyMatch(slice -> slice.length == 0)) {
                selection = new RankSelection(data, screening.valuesIncluding(used), truncation);
            }
        }
        return selection.forBudget(budget - doubt, truncation).ranks;
    }

    private Plan forBudget(double budget, Truncation truncation) {
        Plan best = withinBudget(budget);
        if (!truncation.choosesP) {
            return best;
        }
        int used = used(best);
        if (truncation.kind == Truncation.Kind.ENERGY) {
            Plan trimmed = new Plan(used);
            System.arraycopy(best.ranks, 0, trimmed.ranks, 0, used);
            return trimmed;
        }
        for (int count : candidates(used)) {
            Plan plan = withinBudget(count, budget);
            if (plan != null
                    && (plan.storage < best.storage || (plan.storage == best.storage && count < best.ranks.length))) {
                best = plan;
            }
        }
        return best;
    }

    /** Returns how many leading slices hold all that a plan keeps. */
    private int used(Plan plan) {
        int used = domain.count();
        while (used > 1 && plan.ranks[used - 1] == 0) {
            used--;
        }
        while (!domain.transform().canCutAt(domain.sizeOf(used))) {
            used++;
        }
        return used;
    }

    private Plan withinBudget(double budget) {
        Plan plan = withinBudget(domain.count(), budget);
        if (plan == null) {
            throw new IllegalStateException("keeping everything must fit the budget " + budget);
        }
        return plan;
    }

    /** Discards from the smallest value up. Null if the slices beyond {@code count} alone exceed the budget. */
    private @Nullable Plan withinBudget(int count, double budget) {
        double lost = skipped;
        for (Share share : shares) {
            lost += share.slice >= count ? share.weight * share.each : 0;
        }
        if (lost > budget) {
            return null;
        }
        int kept = shares.size();
        for (; kept > 0; kept--) {
            Share share = shares.get(kept - 1);
            lost += share.slice < count ? share.weight * share.each : 0;
            if (lost > budget) {
                break;
            }
        }
        return keep(count, kept, Long.MAX_VALUE);
    }

    private Plan forRatio(Truncation truncation) {
        double elements = (double) data.rows * data.columns * domain.transform().length();
        long limit = (long) (elements / truncation.target);
        int[] counts = truncation.choosesP ? candidates(domain.count()) : new int[] {domain.count()};
        Plan best = null;
        for (int count : counts) {
            if (transformStorage(count) + perValue <= limit) {
                Plan plan = keep(count, shares.size(), limit);
                best = best == null || plan.lost < best.lost ? plan : best;
            }
        }
        if (best == null) {
            throw new IllegalArgumentException(String.format(
                    Locale.ROOT,
                    "a compression ratio of %s is out of reach: with p = %d the most is %.6g",
                    truncation.target,
                    domain.sizeOf(counts[0]),
                    elements / (transformStorage(counts[0]) + perValue)));
        }
        return best;
    }

    /** Keeps those of the {@code largest} values that lie in the first slices, for as long as they fit the storage. */
    private Plan keep(int count, int largest, long limit) {
        Plan plan = new Plan(count);
        plan.storage = transformStorage(count);
        for (int i = 0; i < shares.size(); i++) {
            Share share = shares.get(i);
            if (i < largest && share.slice < count && share.weight * perValue <= limit - plan.storage) {
                plan.ranks[share.slice]++;
                plan.storage += share.weight * perValue;
            } else {
                plan.lost += share.weight * share.each;
            }
        }
        return plan;
    }

    /** Returns slice counts up to {@code most}, ascending: all small ones, then ever wider apart. */
    private int[] candidates(int most) {
        int[] counts = new int[most];
        int found = 0;
        for (int count = 1; count < most; count += 1 + Math.max(0, count - DENSE_CANDIDATES) / 32) {
            if (domain.transform().canCutAt(domain.sizeOf(count))) {
                counts[found++] = count;
            }
        }
        counts[found++] = most;
        return Arrays.copyOf(counts, found);
    }

    private long transformStorage(int count) {
        return domain.transform().basis().storage(domain.sizeOf(count));
    }
}
