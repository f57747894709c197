package dev.starq.formats.storage;

import dev.starq.formats.description.Description;
import java.util.List;

/**
 * A .npy or ENVI array in any file system.
 *
 * @param names of the files that make it; the last holds the numbers
 */
public record RawInput(Description description, RawArray array, List<String> names) {
    public String data() {
        return names.getLast();
    }
}
