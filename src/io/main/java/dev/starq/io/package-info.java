/**
 * The values that describe a compression, a restoration and a .starq archive. {@code LocalArchives} and {@code
 * SparkArchives} act on them. All are immutable, and a null argument throws {@link NullPointerException}.
 */
package dev.starq.io;
