package dev.starq.formats.storage;

import java.io.IOException;
import java.util.Optional;

/** The reader of one format. */
public interface FormatReader {
    /** Reads the headers only. Empty if the file is in another format. */
    Optional<Contents> open(Probe file) throws IOException;
}
