package dev.starq.testkit;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.lang.reflect.Executable;
import java.lang.reflect.Member;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/** Compares the public API of a module with its committed listing in {@code api}. */
public final class Signatures {

    private Signatures() {}

    /** With {@code -Dapi.update}, additions are written to the listing. A line is never taken from it. */
    public static void assertUnchanged(String module, String... packages) throws IOException, ClassNotFoundException {
        Set<String> lines = new TreeSet<>();
        for (String name : packages) {
            try (Stream<Path> files = Files.list(Path.of("target/classes", name.replace('.', '/')))) {
                for (String file :
                        files.map(path -> path.getFileName().toString()).toList()) {
                    if (file.endsWith(".class") && !file.contains("-")) {
                        describe(
                                Class.forName(
                                        name + "." + file.replace(".class", ""),
                                        false,
                                        Signatures.class.getClassLoader()),
                                lines);
                    }
                }
            }
        }
        Path listing = Path.of(System.getProperty("starq.root"), "api", module + ".txt");
        assertThat(lines).as("the released API must stay").containsAll(Files.readAllLines(listing));
        if (Boolean.getBoolean("api.update")) {
            Files.write(listing, lines);
        }
        assertThat(Files.readAllLines(listing))
                .as("additions are listed with -Dapi.update")
                .containsExactlyElementsOf(lines);
    }

    private static void describe(Class<?> type, Set<String> lines) {
        for (Class<?> outer = type; outer != null; outer = outer.getEnclosingClass()) {
            if (!Modifier.isPublic(outer.getModifiers())) {
                return;
            }
        }
        List<String> members = new ArrayList<>(List.of(type.toGenericString()));
        Stream.concat(Stream.ofNullable(type.getGenericSuperclass()), Arrays.stream(type.getGenericInterfaces()))
                .filter(parent -> !parent.equals(Object.class))
                .forEach(parent -> members.add("is a " + parent.getTypeName()));
        Arrays.stream(type.getDeclaredFields())
                .filter(Signatures::isVisible)
                .forEach(field -> members.add(field.toGenericString()));
        Stream.<Executable>concat(
                        Arrays.stream(type.getDeclaredConstructors()), Arrays.stream(type.getDeclaredMethods()))
                .filter(Signatures::isVisible)
                .forEach(method -> members.add(method.toGenericString()));
        for (String member : members) {
            String plain = member.replace(type.getName() + ".", "")
                    .replaceAll("\\b(java(\\.[a-z]+)+|dev\\.starq[a-z.]*)\\.(?=[A-Z])", "");
            lines.add(type.getName() + ": " + plain);
        }
    }

    private static boolean isVisible(Member member) {
        return !member.isSynthetic()
                && (Modifier.isPublic(member.getModifiers()) || Modifier.isProtected(member.getModifiers()));
    }
}
