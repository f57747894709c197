/**
 * What this JVM and processor can do. Start at {@link dev.starq.kernels.platform.Platform}. It reads system properties
 * and JVM options once, and depends on no other package.
 */
package dev.starq.kernels.platform;
