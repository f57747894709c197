package dev.starq.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.starq.ElementType;
import dev.starq.StarAlgebra;
import dev.starq.Tensor;
import dev.starq.TensorOps;
import dev.starq.Transform;
import dev.starq.formats.array.Grid;
import dev.starq.formats.array.NumberType;
import dev.starq.formats.array.Shape;
import dev.starq.formats.description.Dataset;
import dev.starq.formats.description.Description;
import dev.starq.io.internal.output.OutputFile;
import dev.starq.testkit.Shared;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The commands for recovery and for components, and the transforms beyond the paper's. */
class MethodsTest {

    private final Arena arena = Arena.ofAuto();
    private final Random random = new Random(1);

    @TempDir
    Path folder;

    private Tensor lowRank(Transform transform) {
        Tensor thin = Tensor.allocate(arena, ElementType.FLOAT64, 40, 2, transform.length())
                .setAll((_, _, _) -> random.nextGaussian());
        StarAlgebra star = StarAlgebra.of(transform, arena);
        return star.multiply(thin, star.transpose(thin));
    }

    private double error(Tensor found, Tensor truth) {
        return TensorOps.of(arena).subtract(found, truth).norm() / truth.norm();
    }

    @Test
    void separateWritesBothPartsOrNeither() throws IOException {
        Starq starq = new Starq(folder);
        Tensor truth = lowRank(Transform.tProduct(8));
        Tensor outliers = Tensor.allocate(arena, ElementType.FLOAT64, 40, 40, 8)
                .setAll((_, _, _) -> random.nextInt(20) == 0 ? -50 : 0);
        starq.save("a.npy", TensorOps.of(arena).add(truth, outliers));

        assertThat(starq.run("separate @a.npy -o @low.npy --sparse @none/s.npy").err())
                .contains("does not exist");
        assertThat(starq.run("separate @a.npy -o @low.hdr --sparse @low.img").status())
                .isEqualTo(2);
        assertThat(folder.toFile().list()).containsExactly("a.npy");
        assertThat(starq.run("separate @a.npy -o @low.npy --sparse @s.mat --json")
                        .number("rounds"))
                .isGreaterThan(5);
        assertThat(List.of(error(starq.load("low.npy"), truth), error(starq.load("s.mat"), outliers)))
                .allMatch(error -> error < 1e-6);
        assertThat(starq.succeed("separate @a.npy -o @low.npy --force --max-rounds 2")
                        .err())
                .contains("did not converge");
    }

    @Test
    void completeFillsTheGapsAndKeepsTheScene() throws IOException {
        Starq starq = new Starq(folder);
        Tensor truth = lowRank(Transform.dct(4, 4));
        Tensor gaps = Tensor.allocate(arena, ElementType.FLOAT64, 40, 40, 4)
                .setAll((i, j, k) -> random.nextInt(4) == 0 || i + j == 0 ? -9999 : truth.get(i, j, k));
        Description scene = new Description(
                "",
                Shape.of(40, 40, 4),
                NumberType.FLOAT64,
                Map.of("data ignore value", "-9999", "wavelength", "{1, 2, 3, 4}"));
        OutputFile.of(folder.resolve("a.hdr")).write(new Dataset(scene, Grid.DEFAULT_AXIS, gaps), scene.type());

        assertThat(starq.succeed("complete @a.hdr -o @b.hdr").err())
                .contains("tubes have no cell at all, such as (0, 0)");
        assertThat(error(starq.load("b.hdr"), truth)).isLessThan(1e-6);
        assertThat(folder.resolve("b.hdr")).content().contains("wavelength = {1, 2, 3, 4}");
    }

    @Test
    void tcamGivesThePublishedShares() throws IOException {
        Files.copy(Shared.file("data/suez.npy"), folder.resolve("suez.npy"));
        Starq.Run run = new Starq(folder).run("tcam @suez.npy -o @out --components 3 --json");

        assertThat(run.json().getAsJsonObject().getAsJsonArray("explained").asList().stream()
                        .mapToDouble(share -> share.getAsDouble())
                        .toArray())
                .containsExactly(new double[] {0.1097991525, 0.0528671570, 0.0502685999}, within(1e-10));
        assertThat(Files.readAllLines(folder.resolve("out/scores.csv")))
                .hasSize(18)
                .startsWith("subject,component_1,component_2,component_3");
        assertThat(Files.readAllLines(folder.resolve("out/loadings.csv"))).hasSize(483);
        assertThat(folder.resolve("out/report.html")).content().contains("data:image/png", "10.98%");
    }

    @ParameterizedTest
    @CsvSource({"120, 5, 0.1455", "50, 20, 0.1097"})
    void aLearnedTransformBeatsU3OnTraffic(int p, int rank, double error) throws IOException {
        Files.copy(Shared.file("data/traffic.mat"), folder.resolve("traffic.mat"));

        assertThat(new Starq(folder)
                        .run("compress @traffic.mat -o @t.starq --transform learned --precision float64 --json -p " + p
                                + " --rank " + rank)
                        .number("relative_error"))
                .isLessThanOrEqualTo(error);
    }

    /** Each tube is a product of two vectors, so one column for each axis holds all of it. */
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "-p 1,1 --rank 2 | 1 | 1e-12",
                "-p 1,1 --rank 2 --axis 3 --memory 200k | 1 | 1e-12",
                "--transform dct,data --error 0.01 | 0 | 0.01",
                "--transform dft -p 2,3 --rank 1 | 9 | 1",
                "--transform learned --error 0.1 | 0 | 0.1",
                "--transform @wide.npy --rank 2 | 4 | 1",
                "--transform @tall.npy --error 0.05 | 20 | 0.05"
            })
    void otherTransformsRestoreWhatTheyReport(String options, int p, double most) throws IOException {
        Starq starq = new Starq(folder);
        Tensor a = Tensor.allocate(arena, ElementType.FLOAT64, 30, 20, 15)
                .setAll((i, j, k) -> Math.sin(i + j) * (1 + k % 5) * Math.cos(Math.floorDiv(k, 5)));
        OutputFile.of(folder.resolve("a.npy"))
                .write(
                        new Dataset(
                                new Description("", Shape.of(30, 20, 5, 3), NumberType.FLOAT64), Grid.DEFAULT_AXIS, a),
                        NumberType.FLOAT64);
        starq.save(
                "wide.npy",
                Tensor.allocate(arena, ElementType.FLOAT64, 4, 15, 1).setAll((_, _, _) -> random.nextGaussian()));
        starq.save(
                "tall.npy",
                Tensor.allocate(arena, ElementType.FLOAT64, 20, 15, 1).setAll((_, _, _) -> random.nextGaussian()));

        Starq.Run run = starq.run("compress @a.npy -o @a.starq --json " + options);
        starq.succeed("decompress @a.starq -o @back.npy");

        assertThat(error(starq.load("back.npy"), a))
                .isCloseTo(run.number("relative_error"), within(1e-12))
                .isLessThanOrEqualTo(most);
        assertThat(p == 0 ? 0 : run.number("p")).isEqualTo(p);
    }
}
