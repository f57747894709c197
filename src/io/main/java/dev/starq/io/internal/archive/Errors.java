package dev.starq.io.internal.archive;

/** The three errors of {@link ArchiveInfo}. */
record Errors(double relative, double truncation, double projection) {}
