package dev.starq.io.internal.local;

import java.util.List;
import java.util.stream.Stream;

/**
 * An array that was written to a file.
 *
 * @param warnings what was lost on the way
 */
public record Written(List<Integer> shape, List<String> warnings) {
    Written(List<Integer> shape, List<String> ofReading, List<String> ofWriting) {
        this(shape, Stream.concat(ofReading.stream(), ofWriting.stream()).toList());
    }
}
