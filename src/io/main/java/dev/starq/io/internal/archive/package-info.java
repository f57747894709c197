/** The content of a .starq file and its ZIP entries. {@link dev.starq.io.internal.archive.Archive} is the entry point. It computes nothing. */
package dev.starq.io.internal.archive;
