import org.jspecify.annotations.NullMarked;

/** The projected tensor-tensor product and its optimal decompositions. */
@NullMarked
module dev.starq.core {
    requires dev.starq.kernels;
    requires static org.jspecify;

    exports dev.starq;
    exports dev.starq.methods;
}
