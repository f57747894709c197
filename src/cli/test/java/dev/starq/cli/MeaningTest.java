package dev.starq.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starq.testkit.Shared;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a source says about its cells reaches the output, or a warning names what was lost. GDAL and netCDF4 judge. */
class MeaningTest {
    private static final int SOURCES = 90;

    @TempDir
    Path folder;

    /** The script draws formats, cell types, nodata values, grids and gains from a fixed seed. */
    @Test
    void everyMeaningIsKeptOrNamed() throws IOException, InterruptedException {
        List<String> sources = Python.run("meanings.py", "draw", folder.toString(), "" + SOURCES)
                .lines()
                .filter(line -> line.startsWith("source"))
                .toList();
        assertThat(sources).hasSize(SOURCES);
        for (int i = 0; i < SOURCES; i++) {
            String source = sources.get(i);
            boolean archived = i % 3 == 0;
            if (archived) {
                new Starq(folder).succeed("compress @" + source + " -o @a.starq --force --max-error 1e-9");
            }
            for (String ending : List.of("tif", "nc", "img")) {
                write(archived ? "decompress @a.starq" : "convert @" + source, source + ".out." + ending);
            }
        }
        assertThat(Python.run("meanings.py", "judge", folder.toString())).contains(3 * SOURCES + " outputs hold");
    }

    @Test
    void theKnownTrapsAreReadRight() throws IOException, InterruptedException {
        Shared.program("ffmpeg", "-version");
        Python.run(Shared.file("field/lost_meaning.py"), folder.toString());
        List<String> sources;
        try (Stream<Path> files = Files.list(folder)) {
            sources = files.map(file -> file.getFileName().toString())
                    .filter(name -> !name.matches(".*\\.(hdr|xml|tfw)"))
                    .toList();
        }
        for (String source : sources) {
            for (String ending :
                    source.matches("(video|nifti|jpeg|png).*") ? List.of("npy") : List.of("npy", "tif", "nc", "img")) {
                write("convert @" + source, source + ".out." + ending);
            }
        }
        write("convert @tif_epsg_4647.tif.out.nc", "back.tif");
        assertThat(Python.run("known_traps.py", folder.toString())).contains("all hold");
    }

    @Test
    void anAxisOfSizeOneIsNeitherRowsNorColumns() throws IOException, InterruptedException {
        Python.run("meanings.py", "ocean", folder.toString());
        Starq starq = new Starq(folder);
        for (String codec : List.of("svd", "wavelet")) {
            Starq.Run run =
                    starq.run("compress @ocean.nc -o @a.starq --force --axis 1 --error 0.001 --json --codec " + codec);
            assertThat(run.number("worst_slice")).isLessThan(33);
            starq.succeed("decompress @a.starq -o @depth.nc --force --slices 3:4");
            assertThat(Python.run("meanings.py", "depth", folder.toString())).contains("depth 3 holds");
        }
    }

    /** Writes an output in the source's type, and the warnings into a file beside it. */
    private void write(String command, String output) throws IOException {
        Files.writeString(
                folder.resolve(output + ".said"),
                new Starq(folder)
                        .succeed(command + " -o @" + output + " --dtype source")
                        .err());
    }
}
