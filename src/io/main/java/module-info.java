import org.jspecify.annotations.NullMarked;

/** Tensor files and the .starq archive. The packages under {@code dev.starq.io.internal} are not an API. */
@NullMarked
module dev.starq.io {
    requires transitive dev.starq.core;
    requires dev.starq.kernels;
    requires dev.starq.codec;
    requires dev.starq.formats;
    requires static org.jspecify;

    exports dev.starq.io;
    exports dev.starq.io.local;
}
