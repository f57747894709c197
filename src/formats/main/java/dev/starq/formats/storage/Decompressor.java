package dev.starq.formats.storage;

import com.ning.compress.lzf.impl.VanillaChunkDecoder;
import dev.starq.formats.file.BadFileException;
import io.airlift.compress.lz4.Lz4Decompressor;
import io.airlift.compress.zstd.ZstdInputStream;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.zip.InflaterInputStream;

/** The compressions that several formats use. Each gives at most so many bytes, and allocates as they arrive. */
public final class Decompressor {
    private Decompressor() {}

    /** Inflates a zlib stream, and verifies its checksum. */
    public static byte[] inflate(byte[] in, int most) throws IOException {
        try (InputStream stream = new InflaterInputStream(new ByteArrayInputStream(in))) {
            return read(stream, most);
        }
    }

    public static byte[] zstd(byte[] in, int most) throws IOException {
        try (InputStream stream = new ZstdInputStream(new ByteArrayInputStream(in))) {
            return read(stream, most);
        } catch (RuntimeException e) {
            throw new BadFileException("the zstd data is damaged", e);
        }
    }

    /** Decodes one block of LZ4 that holds exactly so many bytes. */
    public static byte[] lz4(byte[] in, int length) throws BadFileException {
        byte[] out = new byte[length];
        try {
            if (new Lz4Decompressor().decompress(in, 0, in.length, out, 0, length) == length) {
                return out;
            }
        } catch (RuntimeException e) {
            throw new BadFileException("the LZ4 data is damaged", e);
        }
        throw new BadFileException("the LZ4 data ends early");
    }

    /** Decodes one block of LZF that holds exactly so many bytes. */
    public static byte[] lzf(byte[] in, int length) throws BadFileException {
        byte[] out = new byte[length];
        try {
            new VanillaChunkDecoder().decodeChunk(in, 0, in.length, out, 0, length);
            return out;
        } catch (IOException | RuntimeException e) {
            throw new BadFileException("the LZF data is damaged", e);
        }
    }

    private static byte[] read(InputStream stream, int most) throws IOException {
        byte[] out = stream.readNBytes(most);
        // Reaching the end verifies the checksum. A last strip may hold rows beyond the picture, though not many.
        stream.skip(Math.max(1 << 16, 16L * most));
        return out;
    }
}
