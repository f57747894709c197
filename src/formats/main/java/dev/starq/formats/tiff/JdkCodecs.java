package dev.starq.formats.tiff;

import dev.starq.formats.file.BadFileException;
import dev.starq.formats.storage.ImageIo;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import javax.imageio.stream.ImageInputStream;
import javax.imageio.stream.MemoryCacheImageInputStream;

/** The compressions of TIFF that the JDK decodes. Both methods give rows as an uncompressed chunk would hold them. */
final class JdkCodecs {
    private JdkCodecs() {}

    /** @param toRgb whether the samples are luma and chroma, which every reader turns into colours */
    static byte[] jpeg(byte[] tables, byte[] chunk, TiffSamples samples, boolean toRgb) throws IOException {
        ByteArrayOutputStream stream = new ByteArrayOutputStream();
        // Each of the two starts and ends with a mark of two bytes.
        int skipped = tables.length > 4 && chunk.length > 2 ? 2 : 0;
        stream.write(tables, 0, skipped == 0 ? 0 : tables.length - 2);
        stream.write(chunk, skipped, chunk.length - skipped);
        try (ImageInputStream in = new MemoryCacheImageInputStream(new ByteArrayInputStream(stream.toByteArray()))) {
            return ImageIo.read(in, reader -> {
                if (reader.getWidth(0) != samples.chunkWidth()
                        || reader.getHeight(0) > 2L * samples.chunkHeight() + 16) {
                    throw new BadFileException("the TIFF is damaged: a JPEG chunk has another size than its page says");
                }
                return rows(toRgb ? reader.read(0).getRaster() : reader.readRaster(0, null), samples, false);
            });
        }
    }

    /** Decodes a whole page: fax, old JPEG, or subsampled colours. The JDK inverts one that is white at 0, which is undone. */
    static byte[] page(Path file, int index, TiffSamples samples, boolean minIsWhite) throws IOException {
        return ImageIo.read(file, reader -> rows(reader.read(index).getRaster(), samples, minIsWhite));
    }

    private static byte[] rows(java.awt.image.Raster picture, TiffSamples samples, boolean invert)
            throws BadFileException {
        int bits = samples.bits(), length = (int) samples.rowBytes();
        if (picture.getNumBands() != samples.interleaved() || (bits != 1 && bits != Byte.SIZE)) {
            throw new BadFileException(
                    "this compression is read only with 1 or 8 bits; convert the TIFF with: gdal_translate -co COMPRESS=DEFLATE");
        }
        byte[] rows = new byte[length * picture.getHeight()];
        int[] row = new int[picture.getWidth() * picture.getNumBands()];
        for (int y = 0; y < picture.getHeight(); y++) {
            picture.getPixels(0, y, picture.getWidth(), 1, row);
            for (int i = 0; i < row.length; i++) {
                int value = invert ? (1 << bits) - 1 - row[i] : row[i];
                rows[y * length + i * bits / Byte.SIZE] |= (byte) (value << (Byte.SIZE - bits - i * bits % Byte.SIZE));
            }
        }
        return rows;
    }
}
