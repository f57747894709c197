/**
 * The wavelet codec for one tile of whole tubes, as docs/wavelet.md specifies it. {@link dev.starq.codec.Planner} chooses a {@link
 * dev.starq.codec.Scheme}, and {@link dev.starq.codec.TileCoder} codes by it. It knows no file and starts no thread.
 *
 * <p>Whatever a decoder repeats is plain Java arithmetic in a fixed order, so its bits are the same on every JVM. Changing that order,
 * or any constant that the specification names, breaks stored files.
 */
package dev.starq.codec;
