package dev.starq.io.internal.archive;

/** The numbers of an archive, as one of the codecs stores them. */
public sealed interface Body permits StoredFactors, StoredTiles {}
