package dev.starq.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starq.ElementType;
import dev.starq.Tensor;
import dev.starq.cli.Starq.Run;
import dev.starq.formats.array.Grid;
import dev.starq.formats.array.NumberType;
import dev.starq.formats.numpy.Npy;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.foreign.Arena;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** compress and decompress with a folder of results. A word that starts with @ is a file in the test's folder. */
class ManyInputsTest {

    @TempDir
    Path folder;

    @BeforeEach
    void writeInputs() throws IOException {
        Files.createDirectory(folder.resolve("other"));
        int n = 5;
        for (String name : List.of("a.npy", "b.v2.npy", "other/a.npy")) {
            Tensor a = Tensor.allocate(Arena.ofAuto(), ElementType.FLOAT64, ++n, 30, 4)
                    .copyFrom(new Random(n).doubles(120L * n).toArray());
            try (OutputStream out = Files.newOutputStream(folder.resolve(name))) {
                Npy.write(Grid.of(a), NumberType.FLOAT64, out);
            }
        }
        Files.writeString(folder.resolve("bad.npy"), "no array");
    }

    @Test
    void eachInputGivesTheResultThatItGivesAlone() {
        Run both = starq("compress @a.npy @b.v2.npy -o @new/out --rank 2 --json");
        starq("compress @b.v2.npy -o @alone.starq --rank 2");
        Run back = starq("decompress @new/out/a.starq @new/out/b.v2.starq -o @back --json");
        starq("decompress @alone.starq -o @alone.npy");

        assertThat(List.of(both.status(), back.status()))
                .as(both.err() + back.err())
                .containsOnly(0);
        assertThat(both.lines()).hasSize(2).allSatisfy(line -> {
            assertThat(line.keySet()).contains("input", "relative_error", "vector_share");
            assertThat(Path.of(line.get("output").getAsString()))
                    .hasSize(line.get("bytes").getAsLong());
        });
        assertThat(back.lines()).hasSize(2);
        assertThat(folder.resolve("new/out/b.v2.starq")).hasSameBinaryContentAs(folder.resolve("alone.starq"));
        assertThat(folder.resolve("back/b.v2.npy")).hasSameBinaryContentAs(folder.resolve("alone.npy"));
    }

    @Test
    void badFilesAreNamedAndDoNotStopTheRest() {
        Run run = starq("compress @bad.npy @absent.npy @a.npy @b.v2.npy -o @out --rank 7 --json");

        assertThat(run.status()).isEqualTo(1);
        assertThat(run.lines()).extracting(line -> line.has("error")).containsExactly(true, true, true, false);
        assertThat(run.err())
                .contains("bad.npy", "absent.npy: no such file", "a.npy: rank must be", "3 of 4 inputs failed");
        assertThat(folder.resolve("out").toFile().list()).containsExactly("b.v2.starq");
        assertThat(starq("decompress @a.npy @out/b.v2.starq -o @back").status()).isEqualTo(1);
        assertThat(folder.resolve("back").toFile().list()).containsExactly("b.v2.npy");
    }

    @Test
    void noResultReplacesAnotherEvenWithForce() {
        Run run = starq("compress @a.npy @other/a.npy -o @out --rank 2 --force");

        assertThat(run.status()).isEqualTo(1);
        assertThat(run.err()).contains("already holds the result of");
        assertThat(starq("info @out/a.starq").out()).contains("6x30x4");
        assertThat(starq("compress @a.npy @b.v2.npy -o @out --rank 2").err()).contains("a.starq exists; use --force");
    }

    @Test
    void aFormatOrAnExistingFolderServesOneInputToo() {
        starq("compress @b.v2.npy -o @other --rank 2");

        assertThat(starq("decompress @other/b.v2.starq -o @envi --format hdr").status())
                .isZero();
        assertThat(starq("decompress @other/b.v2.starq -o @frames --format png").status())
                .isZero();
        assertThat(folder.resolve("envi").toFile().list()).containsExactlyInAnyOrder("b.v2.hdr", "b.v2.img");
        assertThat(folder.resolve("frames/b_v2").toFile().list()).hasSize(4);
    }

    @Test
    void wrongUsageIsRefusedBeforeAFolderIsMade() {
        assertThat(starq("compress @a.npy @b.v2.npy -o @out").status()).isEqualTo(2);
        assertThat(starq("compress @a.npy @b.v2.npy -o @out.starq --rank 1").err())
                .contains("must be a folder");
        assertThat(starq("compress @a.npy @b.v2.npy -o @bad.npy --rank 1 --force")
                        .status())
                .isEqualTo(2);
        assertThat(folder.toFile().list()).containsExactlyInAnyOrder("a.npy", "b.v2.npy", "bad.npy", "other");
    }

    private Run starq(String command) {
        return new Starq(folder).run(command);
    }
}
