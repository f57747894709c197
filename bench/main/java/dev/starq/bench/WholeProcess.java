package dev.starq.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starq.formats.array.Grid;
import dev.starq.formats.array.NumberType;
import dev.starq.formats.numpy.Npy;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * The command against a short NumPy script, as whole processes on all cores. JMH cannot time those, but they alternate
 * alike. The script always fits U3 and cuts at a fixed p and rank.
 *
 * @param tiles the rows and columns of the script's mosaic of jasper; none for traffic
 * @param options ours
 */
record WholeProcess(Row row, List<String> tiles, String options, int p, int rank) {

    private static final String FIXED = "-p 30 --rank 40 --precision float64";
    private static final String TARGET = "--error 0.02";

    /** A row with this peer races the command itself instead of the script. */
    private static final String OTHER_CODEC = "the svd codec";

    static final List<WholeProcess> ALL = List.of(
            scene("process-119mb", "119 MB", List.of("5", "6"), FIXED, 0.8),
            scene("process-119mb-error", "119 MB", List.of("5", "6"), TARGET, 0.55),
            scene("process-1200mb", "1.2 GB", List.of("15", "20"), FIXED, 2),
            scene("process-1200mb-error", "1.2 GB", List.of("15", "20"), TARGET, 1.3),
            new WholeProcess(
                    new Row(
                            "process-119mb-wavelet",
                            "119 MB scene, --codec wavelet " + TARGET,
                            List.of(OTHER_CODEC),
                            1,
                            List::of),
                    List.of("5", "6"),
                    "--codec wavelet " + TARGET,
                    0,
                    0),
            new WholeProcess(
                    row("process-traffic", "traffic, -p 50 --rank 20", 0),
                    List.of(),
                    "-p 50 --rank 20 --precision float64",
                    50,
                    20));

    private static WholeProcess scene(String id, String size, List<String> tiles, String options, double floor) {
        String work = size + " scene, " + options.replace(" --precision float64", "");
        return new WholeProcess(row(id, work, floor), tiles, options, 30, 40);
    }

    private static Row row(String id, String work, double floor) {
        return new Row(id, work, List.of("NumPy script"), floor, List::of);
    }

    /** Returns whether a round takes the better part of a minute. */
    boolean isLong() {
        return row.id().startsWith("process-1200mb");
    }

    /** Returns empty without the real data, or without Python and SciPy. */
    Optional<Outcome> measure(int rounds) throws IOException, InterruptedException {
        Optional<String> python = python();
        if (!Data.hasRealData() || python.isEmpty()) {
            return Optional.empty();
        }
        Path folder = Files.createTempDirectory("starq");
        Path input = folder.resolve("in.npy"), archive = folder.resolve("out.starq"), npz = folder.resolve("out.npz");
        List<String> script =
                List.of(python.get(), Data.SHARED.resolve("reference/script.py").toString());
        List<String> starq = List.of(Data.ROOT.resolve("starq").toString());
        try {
            if (tiles.isEmpty()) {
                try (OutputStream out = Files.newOutputStream(input)) {
                    Npy.write(Grid.of(Data.traffic()), NumberType.UINT8, out);
                }
            } else {
                millis(command(script, "scene", input, tiles.getFirst(), tiles.getLast()));
            }
            // This builds the command if need be.
            millis(command(starq, "--version"));
            List<String> ours = command(starq, "compress", input, "-o", archive, "--force");
            ours.addAll(List.of(options.split(" ", -1)));
            List<String> peer = row.peers().contains(OTHER_CODEC)
                    ? ours.stream()
                            .map(word -> word.equals("wavelet") ? "svd" : word)
                            .toList()
                    : command(script, "run", input, npz, p, rank);
            double[] our = new double[rounds], their = new double[rounds];
            for (int round = 0; round < rounds; round++) {
                our[round] = millis(ours);
                their[round] = millis(peer);
            }
            return Optional.of(
                    new Outcome(row, Outcome.median(our), row.peers().getFirst(), Outcome.median(their), Double.NaN));
        } finally {
            for (Path path : List.of(input, archive, npz, folder)) {
                Files.deleteIfExists(path);
            }
        }
    }

    /** Returns the executable itself: a version manager's shim would add a quarter of a second. */
    private static Optional<String> python() throws InterruptedException {
        try {
            Process process = new ProcessBuilder("python3", "-c", "import scipy, sys; print(sys.executable)")
                    .redirectError(ProcessBuilder.Redirect.DISCARD)
                    .start();
            String path = new String(process.getInputStream().readAllBytes(), UTF_8).strip();
            return process.waitFor() == 0 ? Optional.of(path) : Optional.empty();
        } catch (IOException notInstalled) {
            return Optional.empty();
        }
    }

    private static List<String> command(List<String> start, Object... arguments) {
        List<String> words = new ArrayList<>(start);
        for (Object argument : arguments) {
            words.add(argument.toString());
        }
        return words;
    }

    private static double millis(List<String> command) throws IOException, InterruptedException {
        long start = System.nanoTime();
        Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
        String said = new String(process.getInputStream().readAllBytes(), UTF_8);
        if (process.waitFor() != 0) {
            throw new IOException(String.join(" ", command) + " failed: " + said);
        }
        return (System.nanoTime() - start) / 1e6;
    }
}
