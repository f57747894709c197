/** Writes files whole or not at all. {@link dev.starq.io.internal.output.OutputFile} writes an array in the format that its name tells, through {@link dev.starq.io.internal.output.AtomicFile}. */
package dev.starq.io.internal.output;
