package dev.starq.spark;

import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;

/** The main class for {@code spark-submit}. It prints one JSON object; the exit status is that of the command. */
@Command(
        name = "starq-spark",
        description =
                "Compresses and restores tensors on Apache Spark. Paths are Hadoop's, such as hdfs:///cubes/a.npy.",
        subcommands = {Submit.Compress.class, Submit.Decompress.class})
public final class Main {

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            scope = ScopeType.INHERIT,
            description = "Show this help.")
    boolean help;

    private Main() {}

    /** Runs {@code compress} or {@code decompress}, with the options that {@code --help} lists. */
    public static void main(String[] args) {
        int status = new CommandLine(new Main())
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setExpandAtFiles(false)
                .setExecutionExceptionHandler((e, line, _) -> {
                    line.getErr().println("starq: " + (e.getMessage() == null ? e : e.getMessage()));
                    return 1;
                })
                .execute(args);
        // YARN takes any exit for a failure.
        if (status != 0) {
            System.exit(status);
        }
    }
}
