package dev.starq.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starq.testkit.Shared;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/** Runs the scripts that hold starq's files against the fields' own readers and writers. */
final class Python {
    private static boolean probed;

    private Python() {}

    /** Returns the output of a script that must succeed. */
    static String run(Path script, String... arguments) throws IOException, InterruptedException {
        // Debian's packages serve its own Python, which need not be the first on the PATH.
        String python =
                Files.isDirectory(Path.of("/usr/lib/python3/dist-packages/osgeo")) ? "/usr/bin/python3" : "python3";
        if (!probed) {
            Shared.program(python, "-c", "import osgeo.gdal, netCDF4, h5py, tifffile, nibabel, scipy, PIL");
            probed = true;
        }
        Process process = new ProcessBuilder(Stream.concat(Stream.of(python, script.toString()), Stream.of(arguments))
                        .toList())
                .redirectErrorStream(true)
                .start();
        String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        assertThat(process.waitFor()).as("%s", output).isZero();
        return output;
    }

    /** Returns the output of one of this module's scripts. */
    static String run(String script, String... arguments) throws IOException, InterruptedException {
        return run(Path.of("test/python", script), arguments);
    }
}
