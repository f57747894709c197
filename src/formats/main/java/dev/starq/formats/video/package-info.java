/** Video, which {@link Video} reads through ffmpeg. No other package starts a process. */
package dev.starq.formats.video;
