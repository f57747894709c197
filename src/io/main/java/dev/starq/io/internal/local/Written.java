package dev.starq.io.internal.local;

import java.util.List;

/**
 * An array that was written to a file.
 *
 * @param warnings what was lost on the way
 */
public record Written(List<Integer> shape, List<String> warnings) {}
