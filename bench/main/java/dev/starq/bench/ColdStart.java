package dev.starq.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** The command against the NumPy oracle, as whole processes. JMH cannot time those, but they alternate alike. */
final class ColdStart {

    static final Row ROW = new Row("cold-start", "traffic, p 50, k 20, whole process", List.of("NumPy"), 1, List::of);

    private ColdStart() {}

    /** Empty without the real data, Python or SciPy. */
    static Optional<Outcome> measure(int rounds) throws IOException, InterruptedException {
        String input = Data.SHARED.resolve("data/traffic.mat").toString();
        Path output = Files.createTempFile("starq", ".starq");
        List<String> ours = List.of(
                Data.ROOT.resolve("starq").toString(),
                "compress",
                input,
                "-o",
                output.toString(),
                "-p",
                "50",
                "--rank",
                "20",
                "--force");
        List<String> oracle = List.of(
                "python3", Data.SHARED.resolve("reference/oracle.py").toString(), "run", input, "data", "50", "20");
        try {
            // The first runs build the command and fill the file cache.
            if (!Data.hasRealData() || Double.isNaN(millis(oracle) + millis(ours))) {
                return Optional.empty();
            }
            double[] our = new double[rounds], their = new double[rounds];
            for (int round = 0; round < rounds; round++) {
                our[round] = millis(ours);
                their[round] = millis(oracle);
            }
            return Optional.of(new Outcome(ROW, Outcome.median(our), "NumPy", Outcome.median(their), Double.NaN));
        } finally {
            Files.delete(output);
        }
    }

    private static double millis(List<String> command) throws InterruptedException {
        long start = System.nanoTime();
        try {
            Process process = new ProcessBuilder(command)
                    .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                    .redirectErrorStream(true)
                    .start();
            return process.waitFor() == 0 ? (System.nanoTime() - start) / 1e6 : Double.NaN;
        } catch (IOException notInstalled) {
            return Double.NaN;
        }
    }
}
