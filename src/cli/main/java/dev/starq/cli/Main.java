package dev.starq.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starq.command.HeadStart;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.util.LinkedHashMap;
import java.util.Map;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;

/** The entry point. Exit status 0, 1 for bad data or a failed run, and 2 for wrong usage; never a stack trace. */
@Command(
        name = "starq",
        description = "Compresses hyperspectral cubes, video and other tensors with the star-Q SVD.",
        mixinStandardHelpOptions = true,
        scope = ScopeType.INHERIT,
        versionProvider = Main.Version.class,
        footer = {
            "%nExamples:",
            "  starq demo",
            "  starq compress cube.hdr -o cube.starq --error 0.02",
            "  starq decompress cube.starq -o cube.npy"
        })
public final class Main {

    private Main() {}

    public static void main(String[] args) {
        loadVectorModule();
        if (args.length > 0 && args[0].equals("compress")) {
            new HeadStart(args).start();
        }
        System.exit(run(
                new PrintWriter(new OutputStreamWriter(System.out, UTF_8), true),
                new PrintWriter(new OutputStreamWriter(System.err, UTF_8), true),
                args));
    }

    static int run(PrintWriter out, PrintWriter err, String... args) {
        Map<String, Class<? extends Job>> jobs = new LinkedHashMap<>();
        jobs.put("demo", Demo.class);
        jobs.put("compress", Compress.class);
        jobs.put("decompress", Decompress.class);
        jobs.put("info", Describe.class);
        jobs.put("convert", Convert.class);
        jobs.put("compare", Compare.class);
        jobs.put("sweep", Sweep.class);
        jobs.put("separate", Separate.class);
        jobs.put("complete", Complete.class);
        jobs.put("tcam", Components.class);
        jobs.put("doctor", Doctor.class);
        if (args.length > 0 && jobs.containsKey(args[0])) {
            // Reading a command's annotations is slow in a cold JVM.
            jobs.keySet().removeIf(name -> !name.equals(args[0]));
        }
        CommandLine line = new CommandLine(new Main());
        jobs.forEach(line::addSubcommand);
        line.setOut(out).setErr(err).setCaseInsensitiveEnumValuesAllowed(true).setExpandAtFiles(false);
        line.setParameterExceptionHandler((e, _) -> wrongUsage(e, err));
        line.setExecutionExceptionHandler((e, _, _) -> failure(e, err));
        try {
            int status = line.execute(args);
            return out.checkError()
                    ? failure(new IllegalStateException("cannot write to standard output"), err)
                    : status;
        } catch (OutOfMemoryError | LinkageError | InternalError e) {
            return failure(e, err);
        }
    }

    private static int wrongUsage(ParameterException e, PrintWriter err) {
        CommandLine line = e.getCommandLine();
        err.println("starq: " + String.valueOf(e.getMessage()).replaceFirst("^Error: ", ""));
        if (line.getParent() == null) {
            line.usage(err);
        } else {
            err.println("Try 'starq " + line.getCommandName() + " --help'.");
        }
        return 2;
    }

    private static int failure(Throwable e, PrintWriter err) {
        err.println("starq: " + explain(e));
        return 1;
    }

    static String explain(Throwable e) {
        return switch (e) {
            case NoSuchFileException missing -> missing.getFile() + ": no such file or folder";
            case AccessDeniedException denied -> denied.getFile() + ": permission denied";
            case OutOfMemoryError full -> "out of memory: " + full.getMessage();
            case Throwable wrapper
            when wrapper.getCause() != null
                    && (wrapper instanceof UncheckedIOException
                            || wrapper instanceof ExceptionInInitializerError
                            || wrapper instanceof NoClassDefFoundError) -> explain(wrapper.getCause());
            default -> e.getMessage() == null ? e.toString() : Summary.printable(e.getMessage());
        };
    }

    /** Does what {@code --add-modules} does, without the JVM's warning on every run. The jar's manifest allows it. */
    private static void loadVectorModule() {
        try {
            Class.forName("jdk.internal.module.Modules")
                    .getMethod("loadModule", String.class)
                    .invoke(null, "jdk.incubator.vector");
        } catch (ReflectiveOperationException unavailable) {
            // The scalar kernels take over, and the doctor says so.
        }
    }

    static final class Version implements CommandLine.IVersionProvider {
        static String number() {
            String version = Main.class.getPackage().getImplementationVersion();
            return version == null ? "unpackaged" : version;
        }

        @Override
        public String[] getVersion() {
            return new String[] {"starq " + number()};
        }
    }
}
