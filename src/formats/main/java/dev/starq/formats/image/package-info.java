/** Pictures and folders of them, through the JDK's ImageIO. {@link Images} reads, and {@link PngFrames} writes. */
package dev.starq.formats.image;
