/** Files as bytes: access at a position, and the checks on what a header claims. It knows nothing of arrays. */
package dev.starq.formats.file;
