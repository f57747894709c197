import org.jspecify.annotations.NullMarked;

/** Tensor files and the .starq archive. The packages under {@code dev.starq.io.internal} are not an API. */
@NullMarked
@SuppressWarnings("requires-automatic") // jHDF declares only its name.
module dev.starq.io {
    requires transitive dev.starq.core;
    requires dev.starq.kernels;
    requires io.jhdf;
    requires java.desktop;
    requires jdk.management;
    requires static org.jspecify;

    exports dev.starq.io;
    exports dev.starq.io.local;
}
