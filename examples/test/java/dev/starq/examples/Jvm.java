package dev.starq.examples;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Starts a JVM of its own on the packaged jars. */
final class Jvm {

    private Jvm() {}

    /** Kernels and core, and nothing else. */
    static String core() {
        return jars("starq-(kernels|core)-.*");
    }

    static String jars(String names) {
        return Arrays.stream(System.getProperty("java.class.path").split(File.pathSeparator, -1))
                .filter(entry -> Path.of(entry).getFileName().toString().matches(names))
                .collect(Collectors.joining(File.pathSeparator));
    }

    /** Returns the output of a run that must succeed. */
    static String run(Path folder, String... arguments) throws IOException, InterruptedException {
        return run(folder, List.of(), List.of(arguments));
    }

    /** @param launcher the words before {@code java} */
    static String run(Path folder, List<String> launcher, List<String> arguments)
            throws IOException, InterruptedException {
        List<String> command = new ArrayList<>(launcher);
        command.add(System.getProperty("java.home") + "/bin/java");
        command.addAll(arguments);
        Process process = new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        assertThat(process.waitFor()).as("%s", output).isZero();
        return output;
    }

    /** The number after a word at the start of a line. */
    static double number(String output, String word) {
        Matcher line = Pattern.compile("(?m)^" + word + " (\\S+)").matcher(output);
        assertThat(line.find()).as("%s", output).isTrue();
        return Double.parseDouble(line.group(1));
    }
}
