import org.jspecify.annotations.NullMarked;

/** The wavelet codec for one tile of a tensor. Nothing here is an API. */
@NullMarked
module dev.starq.codec {
    requires static org.jspecify;

    exports dev.starq.codec to
            dev.starq.io;
}
