import org.jspecify.annotations.NullMarked;

/** Readers and writers of the files that people keep arrays in. Nothing here is an API. */
@NullMarked
@SuppressWarnings("requires-automatic") // The two decompressors declare only their names.
module dev.starq.formats {
    requires dev.starq.core;
    requires aircompressor;
    requires com.ning.compress.lzf;
    requires java.desktop;
    requires static jdk.management;
    requires static org.jspecify;

    exports dev.starq.formats to
            dev.starq.io;
    exports dev.starq.formats.array to
            dev.starq.io;
    exports dev.starq.formats.description to
            dev.starq.io;
    exports dev.starq.formats.envi to
            dev.starq.io;
    exports dev.starq.formats.file to
            dev.starq.io;
    exports dev.starq.formats.image to
            dev.starq.io;
    exports dev.starq.formats.matlab to
            dev.starq.io;
    exports dev.starq.formats.netcdf to
            dev.starq.io;
    exports dev.starq.formats.numpy to
            dev.starq.io;
    exports dev.starq.formats.storage to
            dev.starq.io;
}
