package dev.starq.formats.tiff;

import dev.starq.formats.file.BadFileException;
import dev.starq.formats.file.FileBytes;
import dev.starq.formats.storage.ChunkedArray;
import dev.starq.formats.storage.Chunks;
import dev.starq.formats.storage.Decompressor;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.Set;
import java.util.stream.LongStream;

/**
 * One image of a TIFF: where its strips or tiles lie, and how each is decoded.
 *
 * @param jpegTables what the chunks of a JPEG page have in common
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record Page(
        Path file,
        int index,
        TiffSamples samples,
        int compression,
        int predictor,
        int photometric,
        boolean reversedBits,
        boolean whole,
        long[] offsets,
        long[] lengths,
        byte[] jpegTables) {
    static final int NONE = 1;
    private static final int LZW = 5,
            OLD_JPEG = 6,
            JPEG = 7,
            DEFLATE = 8,
            PACK_BITS = 32773,
            OLD_DEFLATE = 32946,
            ZSTD = 50000,
            OLD_ZSTD = 34926;
    private static final Set<Integer> FAX = Set.of(2, 3, 4);
    private static final Set<Integer> READ = Set.of(NONE, LZW, JPEG, DEFLATE, PACK_BITS, OLD_DEFLATE, ZSTD, OLD_ZSTD);
    private static final Map<Integer, String> NOT_READ = Map.of(
            34887,
            "LERC",
            34925,
            "LZMA",
            50001,
            "WebP",
            50002,
            "JPEG XL",
            52546,
            "JPEG XL",
            34712,
            "JPEG 2000",
            33003,
            "JPEG 2000",
            33005,
            "JPEG 2000");

    static Page of(Path file, Directory tags) throws IOException {
        int compression = (int) tags.number(Tag.COMPRESSION, NONE),
                photometric = (int) tags.number(Tag.PHOTOMETRIC, Tag.MIN_IS_BLACK);
        boolean subsampled = photometric == Tag.Y_CB_CR && compression != JPEG && !hasPlainChroma(tags);
        boolean whole = FAX.contains(compression) || compression == OLD_JPEG || subsampled;
        if (!whole && !READ.contains(compression)) {
            throw new BadFileException("the TIFF compression "
                    + NOT_READ.getOrDefault(compression, "number " + compression)
                    + " is not read; convert it with: gdal_translate -co COMPRESS=DEFLATE '" + file + "' out.tif");
        }
        TiffSamples samples = TiffSamples.of(tags, whole);
        // Only these compressions know the predictor.
        int predictor = whole || compression == NONE || compression == JPEG ? 1 : (int) tags.number(Tag.PREDICTOR, 1);
        if (predictor != 1
                && (predictor > 3
                        || predictor < 1
                        || samples.isPacked()
                        || samples.parts() == 2
                        || compression == PACK_BITS)) {
            throw new BadFileException("TIFF predictor " + predictor + " is not read with " + samples.bits() + "-bit "
                    + samples.type() + " samples under compression " + compression);
        }
        boolean tiled = tags.has(Tag.TILE_OFFSETS);
        long[] offsets = wholeNumbers(tags, tiled ? Tag.TILE_OFFSETS : Tag.STRIP_OFFSETS),
                lengths = wholeNumbers(tags, tiled ? Tag.TILE_BYTES : Tag.STRIP_BYTES);
        int count = ChunkedArray.count(samples.shape(1), samples.chunk(1).shape());
        if (lengths.length == 0 && compression == NONE && offsets.length >= count) {
            lengths = LongStream.generate(() -> samples.rowBytes() * samples.chunkHeight())
                    .limit(count)
                    .toArray();
        }
        if (!whole && Math.min(offsets.length, lengths.length) < count) {
            throw new BadFileException("the TIFF is damaged: a page of " + samples.shape(1) + " needs " + count
                    + " strips or tiles, but lists " + Math.min(offsets.length, lengths.length));
        }
        return new Page(
                file,
                tags.index,
                samples,
                compression,
                predictor,
                photometric,
                tags.number(Tag.FILL_ORDER, 1) == 2,
                whole,
                offsets,
                lengths,
                tags.bytes(Tag.JPEG_TABLES));
    }

    /** Returns whether a page of luma and chroma is read as it is stored, with both for every pixel. */
    static boolean hasPlainChroma(Directory tags) throws IOException {
        long compression = tags.number(Tag.COMPRESSION, NONE);
        return compression != JPEG
                && compression != OLD_JPEG
                && Arrays.equals(tags.numbers(Tag.SUBSAMPLING), new double[] {1, 1});
    }

    /** Returns where a chunk lies, as {@link Chunks#position} gives it. */
    long position(int chunk) {
        if (!whole && lengths[chunk] == 0) {
            return Chunks.ABSENT;
        }
        boolean plain = compression == NONE && !whole && !samples.isPacked() && !reversedBits;
        return plain && offsets[chunk] >= 0 && lengths[chunk] >= samples.rowBytes() * rowsIn(chunk)
                ? offsets[chunk]
                : Chunks.ENCODED;
    }

    byte[] decode(int chunk, FileBytes bytes) throws IOException {
        if (whole) {
            byte[] rows = JdkCodecs.page(file, index, samples, photometric == Tag.MIN_IS_WHITE);
            return samples.isPacked() ? Rows.widen(rows, samples) : rows;
        }
        byte[] stored = bytes.read(offsets[chunk], lengths[chunk]);
        for (int i = 0; reversedBits && compression != JPEG && i < stored.length; i++) {
            stored[i] = (byte) (Integer.reverse(stored[i]) >>> 24);
        }
        int most = (int) (samples.rowBytes() * samples.chunkHeight());
        byte[] rows = switch (compression) {
            case NONE -> stored;
            case LZW -> Lzw.decode(stored, most);
            case PACK_BITS -> Rows.unpackRuns(stored, most);
            case JPEG -> JdkCodecs.jpeg(jpegTables, stored, samples, photometric == Tag.Y_CB_CR);
            case ZSTD, OLD_ZSTD -> Decompressor.zstd(stored, most);
            default -> Decompressor.inflate(stored, most);
        };
        if (predictor == 2) {
            Rows.addUp(rows, samples);
        } else if (predictor == 3) {
            Rows.addUpFloats(rows, samples);
        }
        return samples.isPacked() ? Rows.widen(rows, samples) : rows;
    }

    /** Returns the rows of a chunk that lie within the picture. */
    private int rowsIn(int chunk) {
        int across = Math.ceilDiv(samples.width(), samples.chunkWidth()),
                down = Math.ceilDiv(samples.height(), samples.chunkHeight());
        return Math.min(samples.chunkHeight(), samples.height() - chunk / across % down * samples.chunkHeight());
    }

    private static long[] wholeNumbers(Directory tags, int tag) throws IOException {
        return Arrays.stream(tags.numbers(tag))
                .mapToLong(number -> (long) number)
                .toArray();
    }
}
