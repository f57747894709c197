/**
 * Compression and restoration on one machine, in memory or from disk.
 */
package dev.starq.io.local;
