package dev.starq.io;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starq.ElementType;
import dev.starq.Execution;
import dev.starq.Tensor;
import dev.starq.TensorOps;
import dev.starq.Truncation;
import dev.starq.io.local.LocalArchives;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.Path;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ConjugatedInputTest {

    @Test
    void anArchiveHoldsTheElementsOfTheViewAndNotItsMemory(@TempDir Path folder) throws IOException {
        Arena arena = Arena.ofAuto();
        Tensor view = Tensor.allocate(arena, ElementType.COMPLEX128, 9, 7, 6)
                .copyFrom(new Random(1).doubles(2 * 9 * 7 * 6, -1, 1).toArray())
                .conjugate();
        LocalArchives archives = LocalArchives.of(Execution.onThreads(1));
        Path archive = folder.resolve("a.starq");

        archives.compress(view, archive, Compression.of(Truncation.relativeError(0.01)));
        Tensor back = archives.read(archive, Decompression.whole(), arena);

        assertThat(TensorOps.of(arena).subtract(back, view).norm()).isLessThanOrEqualTo(0.01 * view.norm());
    }
}
