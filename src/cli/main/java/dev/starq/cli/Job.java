package dev.starq.cli;

import com.google.gson.GsonBuilder;
import dev.starq.Execution;
import dev.starq.command.Outputs;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** What all commands share: the common options, one arena, and how the result is printed. */
abstract class Job implements Callable<Integer> {

    /** A result in both of its forms. */
    record Output(Object json, String text) {}

    interface Step {
        Output run(Arena arena, Execution execution) throws IOException;
    }

    @Spec
    CommandSpec spec = CommandSpec.create();

    @Option(names = "--threads", paramLabel = "N", description = "Threads to use. Default: one for each processor.")
    int threads = Runtime.getRuntime().availableProcessors();

    @Option(names = "--force", description = "Overwrite an existing output.")
    boolean force;

    @Option(names = "--json", description = "Print the result as JSON.")
    boolean json;

    abstract Output run(Arena arena, Execution execution) throws IOException;

    @Override
    public final Integer call() throws IOException {
        requireUsage(threads >= 1, "--threads must be at least 1, but is " + threads);
        return execute();
    }

    /** Returns the exit status. */
    int execute() throws IOException {
        print(perform(this::run));
        return 0;
    }

    /** Gives a step its memory and its progress bar, and takes them back. */
    final Output perform(Step step) throws IOException {
        try (Arena arena = Arena.ofShared();
                HeapKeeper _ = new HeapKeeper();
                ProgressBar bar = new ProgressBar(spec.commandLine().getErr(), Boolean.getBoolean("starq.terminal"))) {
            return step.run(arena, Execution.onThreads(threads).withProgress(bar));
        }
    }

    final void print(Output output) {
        spec.commandLine()
                .getOut()
                .println(json ? new GsonBuilder().disableHtmlEscaping().create().toJson(output.json) : output.text);
    }

    void requireUsage(boolean condition, String problem) {
        if (!condition) {
            throw new ParameterException(spec.commandLine(), problem);
        }
    }

    /** Makes something from options alone, so that a refusal is wrong usage. */
    <T> T fromOptions(Supplier<T> value) {
        try {
            return value.get();
        } catch (IllegalArgumentException e) {
            throw new ParameterException(spec.commandLine(), e.getMessage(), e);
        }
    }

    void warn(String message) {
        complain("warning: " + Summary.printable(message));
    }

    final void complain(String message) {
        spec.commandLine()
                .getErr()
                .println((Boolean.getBoolean("starq.terminal") ? ProgressBar.ERASE : "") + "starq: " + message);
    }

    /** Refuses outputs that are inputs or that exist. It is called before the work, so that a refusal costs no time. */
    void protect(List<Path> outputs, List<Path> inputs) throws IOException {
        Outputs.refuseOverwriting(inputs, outputs);
        for (Path output : outputs) {
            if (!force && Files.exists(output, LinkOption.NOFOLLOW_LINKS)) {
                throw new IOException(output + " exists; use --force to overwrite it");
            }
        }
    }
}
