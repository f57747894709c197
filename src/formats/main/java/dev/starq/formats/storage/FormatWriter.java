package dev.starq.formats.storage;

import dev.starq.formats.description.Description;
import java.io.IOException;

/** The writer of a format that holds the numbers as one plain run, so that its blocks can be written in any order. */
public interface FormatWriter {
    /** Lays out a file for an array, in its type or the next wider one that the format has. Refuses what does not fit. */
    RawOutput plan(Description description) throws IOException;
}
