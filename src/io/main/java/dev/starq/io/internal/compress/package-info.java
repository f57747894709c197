/** Turns a partitioned tensor into an archive. {@link dev.starq.io.internal.compress.Compressor} is the entry point. It opens no file and starts no thread. */
package dev.starq.io.internal.compress;
