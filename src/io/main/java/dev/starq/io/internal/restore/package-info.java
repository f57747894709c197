/** Rebuilds any block of tubes from an archive. {@link dev.starq.io.internal.restore.Restoration} is the entry point. It opens no file and starts no thread. */
package dev.starq.io.internal.restore;
