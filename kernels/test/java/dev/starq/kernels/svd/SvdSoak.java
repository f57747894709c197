package dev.starq.kernels.svd;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

/** Trials with fresh seeds for as long as {@code soak.minutes} says; {@code soak.seed} repeats one. Run with -Psoak. */
class SvdSoak {

    static final int MAX_SIDE = 400;

    @Test
    void everyTrialMeetsTheContract() {
        Long given = Long.getLong("soak.seed");
        if (given != null) {
            SvdTrial.run(given, MAX_SIDE);
            return;
        }
        long end = System.nanoTime() + Long.getLong("soak.minutes", 20) * 60_000_000_000L, trials = 0;
        List<String> failures = new ArrayList<>();
        for (SplittableRandom seeds = new SplittableRandom(); System.nanoTime() < end; trials++) {
            try {
                SvdTrial.run(seeds.nextLong(), MAX_SIDE);
            } catch (AssertionError e) {
                System.out.println(e.getMessage());
                failures.add(e.getMessage());
            }
        }
        System.out.println(trials + " trials, " + failures.size() + " failed");
        assertThat(failures).isEmpty();
    }
}
