import org.jspecify.annotations.NullMarked;

/** The numerical kernels behind {@code dev.starq.core}. Not an API: any release may change them. */
@NullMarked
@SuppressWarnings("module") // core and io are built later
module dev.starq.kernels {
    requires jdk.management;
    requires static jdk.incubator.vector;
    requires static org.jspecify;

    exports dev.starq.kernels to
            dev.starq.core;
    exports dev.starq.kernels.dense to
            dev.starq.core;
    exports dev.starq.kernels.eigen to
            dev.starq.core;
    exports dev.starq.kernels.fft to
            dev.starq.core;
    exports dev.starq.kernels.gemm to
            dev.starq.core,
            dev.starq.io;
    exports dev.starq.kernels.jit to
            dev.starq.core,
            dev.starq.io;
    exports dev.starq.kernels.qr to
            dev.starq.core;
    exports dev.starq.kernels.lu to
            dev.starq.core;
    exports dev.starq.kernels.svd to
            dev.starq.core,
            dev.starq.io;
    exports dev.starq.kernels.warmup to
            dev.starq.core;
}
