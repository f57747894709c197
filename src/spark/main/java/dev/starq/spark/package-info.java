/**
 * Compression and restoration on Apache Spark 4.2 or later.
 */
@NullMarked
package dev.starq.spark;

import org.jspecify.annotations.NullMarked;
