/** Files as bytes: reading at a position, and writing whole or not at all. It knows nothing of arrays. */
package dev.starq.formats.file;
