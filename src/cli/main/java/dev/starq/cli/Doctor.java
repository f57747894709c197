package dev.starq.cli;

import dev.starq.Engine;
import dev.starq.Execution;
import java.lang.foreign.Arena;
import picocli.CommandLine.Command;

@Command(
        description = "Show the JDK, the vector width and which kernels are in use.",
        footer = {"%nExample:", "  starq doctor --json"})
final class Doctor extends Job {

    @Override
    Output run(Arena arena, Execution execution) {
        Summary summary = new Summary()
                .add("starq", Main.Version.number())
                .add("jdk", Runtime.version() + " (" + System.getProperty("java.vendor") + ")")
                .add("system", System.getProperty("os.name") + " " + System.getProperty("os.arch"))
                .add("kernels", Engine.isVectorised() ? "vector" : "scalar")
                .add("vector_bits", Engine.vectorBits())
                .add("fma", Engine.hasFma())
                .add("threads", execution.threads());
        Engine.scalarReason().ifPresent(reason -> summary.add("scalar_reason", reason));
        return summary.output();
    }
}
