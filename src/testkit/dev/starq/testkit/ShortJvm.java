package dev.starq.testkit;

import java.util.List;

/** Options for a JVM that a test starts, and that would spend most of its short life in C2. */
public final class ShortJvm {

    private ShortJvm() {}

    /** Returns the options that keep C2 to starq's arithmetic. */
    public static List<String> options() {
        return List.of(
                "-XX:+UnlockDiagnosticVMOptions",
                "-XX:-DisplayVMOutput",
                "-XX:CompilerDirectivesFile=" + System.getProperty("starq.root")
                        + "/src/testkit/compiler-directives.json");
    }
}
