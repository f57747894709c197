package dev.starq.formats.file;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** The files beside an array's, by name: on this machine, or in any other file system. */
public interface Folder {

    boolean isFile(String name) throws IOException;

    List<String> names() throws IOException;

    long size(String name) throws IOException;

    InputStream open(String name) throws IOException;

    /** Returns the folder that holds a file. */
    static Folder around(Path file) {
        return new Folder() {
            @Override
            public boolean isFile(String name) {
                return Files.isRegularFile(file.resolveSibling(name));
            }

            @Override
            public List<String> names() throws IOException {
                try (Stream<Path> listing = Files.list(file.toAbsolutePath().resolveSibling(""))) {
                    return listing.map(other -> other.getFileName().toString()).toList();
                }
            }

            @Override
            public long size(String name) throws IOException {
                return Files.size(file.resolveSibling(name));
            }

            @Override
            public InputStream open(String name) throws IOException {
                return Files.newInputStream(file.resolveSibling(name));
            }
        };
    }
}
