package dev.starq.io;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.lifecycle.BeforeProperty;

class WaveletProperties {
    private Path folder;

    @BeforeProperty
    void makeFolder() throws IOException {
        folder = Files.createTempDirectory(Path.of("target"), "wavelet");
    }

    @Property(seed = "1", tries = 400, shrinking = ShrinkingMode.OFF)
    void theErrorIsMetAndReportedRightly(@ForAll long seed) throws IOException {
        new WaveletTrial(seed, folder).checkError();
    }

    @Property(seed = "2", tries = 400, shrinking = ShrinkingMode.OFF)
    void theBoundHoldsInEveryOutputType(@ForAll long seed) throws IOException {
        new WaveletTrial(seed, folder).checkBound();
    }

    @Property(seed = "3", tries = 40, shrinking = ShrinkingMode.OFF)
    void damageIsRefusedOrHarmless(@ForAll long seed) throws IOException {
        assertThat(new WaveletTrial(seed, folder).checkDamage(60)).isGreaterThan(20);
    }
}
