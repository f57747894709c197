package dev.starq.formats.tiff;

import dev.starq.formats.array.NumberType;
import dev.starq.formats.array.Raster;
import dev.starq.formats.array.Shape;
import dev.starq.formats.file.BadFileException;
import java.io.IOException;
import java.nio.ByteOrder;
import java.util.Arrays;

/**
 * How the samples of a page are typed and cut into strips or tiles. Pages that agree in this make one chunked array.
 *
 * @param part the type in which a sample is decoded, or each part of a complex one
 * @param bits of a stored sample
 * @param planar whether each band has chunks of its own
 */
record TiffSamples(
        int height,
        int width,
        int bands,
        NumberType part,
        int parts,
        int bits,
        boolean planar,
        int chunkHeight,
        int chunkWidth,
        ByteOrder order) {
    private static final int UNSIGNED = 1, SIGNED = 2, FLOAT = 3, UNTYPED = 4, COMPLEX_SIGNED = 5, COMPLEX_FLOAT = 6;

    /** @param whole whether the page is decoded in one piece */
    static TiffSamples of(Directory tags, boolean whole) throws IOException {
        if (tags.number(Tag.DEPTH, 1) != 1) {
            throw new BadFileException(
                    "a TIFF with several planes in one page (ImageDepth) is not read; save it as a stack of pages");
        }
        Shape shape =
                Shape.claimed(tags.number(Tag.HEIGHT, -1), tags.number(Tag.WIDTH, -1), tags.number(Tag.SAMPLES, 1));
        int bits = same(tags, Tag.BITS),
                format = same(tags, Tag.SAMPLE_FORMAT),
                parts = format >= COMPLEX_SIGNED ? 2 : 1;
        boolean tiled = tags.has(Tag.TILE_WIDTH);
        long stripRows = tags.number(Tag.STRIP_ROWS, 0);
        Shape chunk = whole
                ? shape
                : tiled
                        ? Shape.claimed(tags.number(Tag.TILE_HEIGHT, 0), tags.number(Tag.TILE_WIDTH, 0), shape.size(2))
                        : Shape.claimed(
                                stripRows < 1 ? shape.size(0) : Math.min(stripRows, shape.size(0)), shape.size(1));
        return new TiffSamples(
                shape.size(0),
                shape.size(1),
                shape.size(2),
                partType(format, bits / parts),
                parts,
                bits,
                !whole && shape.size(2) > 1 && tags.number(Tag.PLANAR, 1) == 2,
                chunk.size(0),
                chunk.size(1),
                tags.order);
    }

    /** Returns the value of the sample format tag for a type. */
    static int formatOf(NumberType type) {
        return type.isComplex() ? COMPLEX_FLOAT : type.hasNan() ? FLOAT : type.isUnsigned() ? UNSIGNED : SIGNED;
    }

    NumberType type() {
        return parts == 1 ? part : part.complex();
    }

    /** Returns the samples of a pixel that lie side by side in a chunk. */
    int interleaved() {
        return planar ? 1 : bands;
    }

    /** Returns whether samples take less room in the file than their type. */
    boolean isPacked() {
        return bits != Byte.SIZE * part.bytes() * parts;
    }

    /** Returns a row of a chunk ends on a whole byte. */
    long rowBytes() {
        return Math.ceilDiv((long) chunkWidth * interleaved() * bits, Byte.SIZE);
    }

    /** Returns the shape of so many pages. */
    Shape shape(long pages) throws BadFileException {
        return pages == 1
                ? Shape.of(height, width, bands)
                : Shape.claimed(height, width, pages, bands).squeezed(3);
    }

    Raster chunk(long pages) {
        int[] axes = pages == 1
                ? planar ? new int[] {1, 0, 2} : new int[] {2, 1, 0}
                : bands == 1 ? new int[] {1, 0, 2} : planar ? new int[] {1, 0, 3, 2} : new int[] {3, 1, 0, 2};
        return new Raster(
                Shape.of(chunkHeight, chunkWidth, 1).with(pages == 1 ? 2 : 3, interleaved()), part, order, axes);
    }

    private static int same(Directory tags, int tag) throws IOException {
        if (Arrays.stream(tags.numbers(tag)).distinct().count() > 1) {
            throw new BadFileException("a TIFF whose bands differ in their type of number is not read");
        }
        return Math.clamp(tags.number(tag, 1), 0, 1024);
    }

    private static NumberType partType(int format, int bits) throws BadFileException {
        boolean unsigned = format == UNSIGNED || format == UNTYPED;
        // Whole numbers of an odd width take the next wider type.
        int width = unsigned && bits >= 1 && bits < 32 ? Math.max(8, Integer.highestOneBit(2 * bits - 1)) : bits;
        char kind = unsigned
                ? 'u'
                : format == SIGNED || format == COMPLEX_SIGNED
                        ? 'i'
                        : format == FLOAT || format == COMPLEX_FLOAT ? 'f' : '?';
        return NumberType.ofCode(kind + (width % 8 == 0 ? Integer.toString(width / 8) : ""))
                .orElseThrow(() -> new BadFileException("TIFF samples of " + bits + " bits in sample format " + format
                        + " are not read; convert it with: gdal_translate -ot Float32"));
    }
}
