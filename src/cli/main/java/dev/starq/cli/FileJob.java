package dev.starq.cli;

import dev.starq.Execution;
import dev.starq.command.Outputs;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** A command that turns one input into one output, or each of many into a file of the same name in a folder. */
abstract class FileJob extends Job {

    abstract List<Path> inputs();

    /** Returns the value of {@code -o}. */
    abstract Path output();

    /** Returns whether {@code -o} names a folder for the results, even if there is only one input. */
    abstract boolean wantsFolder();

    /** Returns what replaces the ending of an input's name. Empty for a folder, whose name then has no dot. */
    abstract String ending();

    /** Refuses wrong usage, before any file is touched. */
    abstract void validate();

    abstract Summary run(Path input, Path output, Arena arena, Execution execution) throws IOException;

    @Override
    final Output run(Arena arena, Execution execution) throws IOException {
        return run(inputs().getFirst(), output(), arena, execution).output();
    }

    @Override
    final int execute() throws IOException {
        validate();
        if (inputs().size() == 1 && !wantsFolder()) {
            return super.execute();
        }
        boolean isFile =
                Files.exists(output()) || output().toString().matches("(?i).*\\.(starq|npy|mat|hdr|tiff?|nc|png)");
        requireUsage(
                Files.isDirectory(output()) || !isFile,
                "-o must be a folder for the results, but " + output() + " names a file");
        Files.createDirectories(output());
        Map<Path, Path> sources = new HashMap<>();
        int failures = 0;
        for (Path input : inputs()) {
            try {
                runInFolder(input, sources);
            } catch (IOException | RuntimeException | OutOfMemoryError e) {
                failures++;
                report(input, Main.explain(e));
            }
        }
        if (failures > 0) {
            complain(failures + " of " + inputs().size() + " inputs failed");
        }
        return failures > 0 ? 1 : 0;
    }

    /** @param sources for each result so far, its input */
    private void runInFolder(Path input, Map<Path, Path> sources) throws IOException {
        Path output = output().resolve(ending().isEmpty() ? stem(input).replace('.', '_') : stem(input) + ending());
        // The real path also shows a clash on a file system that ignores case.
        Path earlier = Files.exists(output) ? sources.get(output.toRealPath()) : null;
        if (earlier != null) {
            throw new IOException(output + " already holds the result of " + earlier);
        }
        Outputs.refuseOverwriting(inputs().stream().filter(Files::exists).toList(), List.of(output));
        Output result = perform((arena, execution) ->
                run(input, output, arena, execution).between(input, output).output());
        print(sources.isEmpty() ? result : new Output(result.json(), System.lineSeparator() + result.text()));
        sources.put(output.toRealPath(), input);
    }

    private void report(Path input, String problem) {
        String name = Summary.printable(input.toString());
        complain(problem.startsWith(name) ? problem : name + ": " + problem);
        if (json) {
            Map<String, String> fields = new LinkedHashMap<>();
            fields.put("input", input.toString());
            fields.put("error", problem);
            print(new Output(fields, ""));
        }
    }

    private static String stem(Path input) {
        String name = String.valueOf(input.toAbsolutePath().normalize().getFileName());
        int dot = name.lastIndexOf('.');
        return dot > 0 && !Files.isDirectory(input) ? name.substring(0, dot) : name;
    }
}
