package dev.starq.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;

import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Trials with fresh seeds for as long as {@code soak.minutes} says; {@code soak.seed} repeats one. Run with -Psoak. */
class WaveletSoak {
    private static final int DAMAGES = 90;

    @Test
    void everyTrialMeetsTheContract(@TempDir Path folder) {
        Long given = Long.getLong("soak.seed");
        long end = System.nanoTime() + Long.getLong("soak.minutes", 20) * 60_000_000_000L, trials = 0;
        List<String> failures = new ArrayList<>();
        for (SplittableRandom seeds = new SplittableRandom();
                given == null ? System.nanoTime() < end : trials == 0;
                trials++) {
            long seed = given == null ? seeds.nextLong() : given;
            try {
                assertTimeoutPreemptively(Duration.ofMinutes(1), () -> {
                    new WaveletTrial(seed, folder).checkError();
                    new WaveletTrial(seed, folder).checkBound();
                    new WaveletTrial(seed, folder).checkDamage(DAMAGES);
                });
            } catch (Throwable e) {
                failures.add("seed " + seed + ": " + e + " at " + e.getStackTrace()[0]);
                System.out.println(failures.getLast());
            }
        }
        System.out.println(
                trials + " trials with " + trials * DAMAGES + " damaged files, " + failures.size() + " failed");
        assertThat(failures).isEmpty();
    }
}
