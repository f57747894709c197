package dev.starq.command;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Holds the walls that no module descriptor can, since the command and the Spark job run on the class path. */
class WallsTest {
    private static final Pattern TYPE = Pattern.compile("dev/starq/[a-z0-9/]*[A-Z]\\w*");
    private static final String API = "dev/starq/(methods/|io/|io/local/)?[A-Z]\\w*";

    @ParameterizedTest
    @CsvSource({
        "src/cli/main, cli|command",
        "src/spark/main, spark|command",
        "examples/main, examples",
        "src/core/main/java/dev/starq/methods, methods"
    })
    void sourcesNameOnlyTheApiAndTheirOwnPackages(String folder, String own) throws IOException {
        Set<String> named = new TreeSet<>();
        try (Stream<Path> files = Files.walk(Path.of(System.getProperty("starq.root"), folder))) {
            for (Path file :
                    files.filter(each -> each.toString().endsWith(".java")).toList()) {
                TYPE.matcher(Files.readString(file).replace('.', '/'))
                        .results()
                        .forEach(type -> named.add(type.group()));
            }
        }
        assertThat(named).isNotEmpty().allMatch(type -> type.matches(API + "|dev/starq/(" + own + ")/.*"));
    }
}
