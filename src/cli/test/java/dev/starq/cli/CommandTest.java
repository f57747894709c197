package dev.starq.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import dev.starq.ElementType;
import dev.starq.Tensor;
import dev.starq.TensorOps;
import dev.starq.Transform;
import dev.starq.cli.Starq.Run;
import dev.starq.testkit.Shared;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The commands as a user types them. A word that starts with @ is a file in the test's folder. */
class CommandTest {

    private final Arena arena = Arena.ofAuto();

    @TempDir
    Path folder;

    @BeforeEach
    void writeInputs() throws IOException {
        save("a.npy", random(ElementType.FLOAT64, 12, 10, 8));
        save("z.npy", random(ElementType.COMPLEX128, 12, 10, 8));
        save("m.npy", random(ElementType.FLOAT64, 8, 8, 1));
        save("q.npy", Transform.dft(8, 5).matrix(arena));
        Tensor infinite = random(ElementType.FLOAT64, 3, 4, 5);
        infinite.set(0, 0, 0, Double.NaN);
        infinite.set(2, 3, 4, Double.POSITIVE_INFINITY);
        save("inf.npy", infinite);
    }

    @Test
    void trafficCompressesToTheReferenceError() throws IOException {
        Files.copy(Shared.file("data/traffic.mat"), folder.resolve("traffic.mat"));
        Run run = starq("compress @traffic.mat -o @t.starq -p 10 --rank 5 --precision float64 --json");

        assertThat(run.number("relative_error")).isCloseTo(0.183532500031, within(1e-12));
        assertThat(run.number("bytes")).isEqualTo((double) Files.size(folder.resolve("t.starq")));
        assertThat(run.json().getAsJsonObject().keySet())
                .contains(
                        "shape",
                        "transform",
                        "p",
                        "multirank",
                        "implicit_rank",
                        "truncation_error",
                        "projection_error",
                        "compression_ratio");
        assertThat(restoredError("traffic.mat", "t.starq")).isCloseTo(0.183532500031, within(1e-12));
    }

    @ParameterizedTest
    @CsvSource({
        "a.npy, --rank 3",
        "a.npy, --energy 0.9 --transform dct -p 5 --precision float32",
        "a.npy, --error 0.3 --transform dft",
        "a.npy, --ratio 3 --transform haar",
        "a.npy, --rank 2 --transform random --seed 4 --threads 1",
        "a.npy, --error 0.4 --transform @m.npy",
        "a.npy, --rank 4 --transform @q.npy",
        "a.npy, --energy 0.5 --transform identity --axis 0",
        "z.npy, --error 0.2",
        "z.npy, --rank 2 --transform dft -p 2"
    })
    void whatIsReportedIsWhatComesBack(String input, String options) throws IOException {
        Run run = starq("compress @" + input + " -o @o.starq --json " + options);
        JsonObject info = starq("info @o.starq --json").json().getAsJsonObject();

        assertThat(restoredError(input, "o.starq")).isCloseTo(run.number("relative_error"), within(1e-12));
        assertThat(info.get("multirank")).isEqualTo(run.json().getAsJsonObject().get("multirank"));
        assertThat(run.number("compression_ratio")).isGreaterThanOrEqualTo(options.contains("--ratio") ? 3 : 0);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "2 | compress @a.npy -o @o.starq | exactly one of",
                "2 | compress @a.npy -o @o.starq --rank 1 --energy 0.5 | exactly one of",
                "2 | compress @a.npy -o @o.starq --energy 2 | energy must be above 0 and at most 1",
                "2 | compress @a.npy -o @o.starq --rank 1 --transform fft | --transform must be",
                "2 | compress @a.npy -o @o.starq --rank 1 --threads 0 | --threads",
                "2 | convert @a.npy -o @o.xyz | cannot write .xyz",
                "2 | decompress @a.starq -o @o.npy --slices 1-2 | --slices",
                "2 | compare @a.npy --rank 1 | -p",
                "2 | squash | squash",
                "1 | compress @none.npy -o @o.starq --rank 1 | no such file",
                "1 | compress @a.npy -o @o.starq --rank 11 | rank must be from 1 to 10",
                "1 | compress @a.npy -o @o.starq --rank 1 -p 9 | p must be from 1 to 8",
                "1 | compress @a.npy -o @o.starq --error 0.01 -p 2 | with p = 2 the least is 0.",
                "1 | compress @a.npy -o @o.starq --error 1e-9 --precision float32 | out of reach in float32",
                "1 | compress @inf.npy -o @o.starq --rank 1 | Infinity at (2, 3, 4)",
                "1 | compress @a.npy -o @none/o.starq --rank 1 | does not exist",
                "1 | compress @a.npy -o @m.npy --rank 1 | --force",
                "1 | compress @a.npy -o @a.npy --rank 1 --force | never overwritten",
                "1 | compress @a.npy -o @m.npy --rank 1 --force --transform @m.npy | never overwritten",
                "1 | decompress @a.npy -o @o.npy | not a .starq archive",
                "1 | convert @a.npy -o @o.png | name a folder"
            })
    void refusalsNameTheirCauseAndWriteNothing(int status, String command, String cause) {
        String[] before = folder.toFile().list();
        Run run = starq(command);

        assertThat(run.status()).isEqualTo(status);
        assertThat(run.err()).startsWith("starq: ").contains(cause).doesNotContain("Exception", "\tat ");
        assertThat(run.out()).isEmpty();
        assertThat(folder.toFile().list()).containsExactlyInAnyOrder(before);
    }

    @Test
    void slicesAndALargerArchive() throws IOException {
        assertThat(starq("compress @a.npy -o @o.starq --rank 10").err()).contains("larger than the input");
        assertThat(starq("decompress @o.starq -o @o.mat --slices 6:").status()).isZero();
        assertThat(load("o.mat").slice(1).toDoubleArray())
                .containsExactly(load("a.npy").slice(7).toDoubleArray(), within(1e-12));
        assertThat(starq("decompress @o.starq -o @p.npy --slices 3:9").err()).contains("within 0:8");
    }

    @Test
    void compareListsEveryMethod() {
        List<JsonElement> rows = starq("compare @a.npy -p 4 --rank 2 --json")
                .json()
                .getAsJsonArray()
                .asList();
        double[] errors = rows.stream()
                .mapToDouble(row -> row.getAsJsonObject().get("relative_error").getAsDouble())
                .toArray();

        assertThat(rows)
                .map(row -> row.getAsJsonObject().get("method").getAsString())
                .startsWith("svd", "svd2", "hosvd(k k p)", "hosvd(n1 k p)", "matrix");
        assertThat(errors[0])
                .isCloseTo(
                        starq("compress @a.npy -o @o.starq -p 4 --rank 2 --precision float64 --json")
                                .number("relative_error"),
                        within(1e-14));
        assertThat(errors[1]).isLessThan(errors[0] + 1e-9);
    }

    @ParameterizedTest
    @ValueSource(strings = {"a.npy", "z.npy", "m.npy"})
    void sweepWritesTablesAndASelfContainedReport(String input) throws IOException {
        Files.move(folder.resolve(input), folder.resolve("<b>&.npy"));
        assertThat(starq("sweep @<b>&.npy -o @report").status()).isZero();

        String html = Files.readString(folder.resolve("report/report.html"));
        assertThat(html)
                .contains("&lt;b&gt;&amp;.npy", "data:image/png")
                .doesNotContain("<b>", "<script", "http:", "https:");
        assertThat(Files.readAllLines(folder.resolve("report/errors.csv")))
                .hasSize(1 + 4 * (input.equals("m.npy") ? 8 : 80));
        assertThat(starq("sweep @<b>&.npy -o @report").err()).contains("--force");
    }

    @Test
    void demoDoctorInfoAndHelp() {
        assertThat(starq("demo").out()).contains("generated");
        assertThat(starq("demo --json").number("restored_error")).isBetween(0.04, 0.05);
        assertThat(starq("doctor --threads 3 --json").number("threads")).isEqualTo(3);
        assertThat(starq("info @z.npy").out()).contains("12x10x8 complex128");
        assertThat(starq("compress --help").out()).contains("--energy", "Examples:");
    }

    private double restoredError(String input, String archive) throws IOException {
        assertThat(starq("decompress @" + archive + " -o @back.npy").status()).isZero();
        return TensorOps.of(arena).subtract(load(input), load("back.npy")).norm()
                / load(input).norm();
    }

    @Test
    void aMemoryLimitChangesNoResultAndOneTooLowSaysWhatIsNeeded() throws IOException {
        save("big.npy", random(ElementType.FLOAT64, 60, 50, 40));
        Files.createDirectory(folder.resolve("spill"));
        Run roomy = starq("compress @big.npy -o @roomy.starq --energy 0.5 --json");
        Run tight = starq("compress @big.npy -o @tight.starq --energy 0.5 --json --memory 0.5MiB --spill-dir @spill");
        Run tiny = starq("compress @big.npy -o @tiny.starq --energy 0.5 --memory 64k");

        assertThat(tight.json().getAsJsonObject().get("multirank"))
                .isEqualTo(roomy.json().getAsJsonObject().get("multirank"));
        assertThat(tight.number("relative_error")).isCloseTo(roomy.number("relative_error"), within(1e-9));
        assertThat(starq("decompress @tight.starq -o @back.npy --memory 100k").status())
                .isZero();
        assertThat(folder.resolve("spill")).isEmptyDirectory();
        assertThat(tiny.status()).isEqualTo(1);
        assertThat(tiny.err()).contains("one 60x50 slice needs 189 KiB", "64 KiB");
        assertThat(starq("compress @big.npy -o @tiny.starq --rank 1 --memory lots")
                        .status())
                .isEqualTo(2);
    }

    private Tensor random(ElementType type, int n1, int n2, int n3) {
        return Tensor.allocate(arena, type, n1, n2, n3)
                .copyFrom(new Random(n1)
                        .doubles((long) n1 * n2 * n3 * (type.isComplex() ? 2 : 1), -1, 1)
                        .toArray());
    }

    private Run starq(String command) {
        return new Starq(folder).run(command);
    }

    private Tensor load(String name) throws IOException {
        return new Starq(folder).load(name);
    }

    private void save(String name, Tensor a) throws IOException {
        new Starq(folder).save(name, a);
    }
}
