package dev.starq.formats.tiff;

import dev.starq.formats.array.NumberType;
import dev.starq.formats.description.Metadata;
import java.util.List;
import java.util.Map;

/** The numbers of the TIFF tags that starq uses. */
final class Tag {
    static final int SUBFILE_TYPE = 254,
            WIDTH = 256,
            HEIGHT = 257,
            BITS = 258,
            COMPRESSION = 259,
            PHOTOMETRIC = 262,
            FILL_ORDER = 266,
            DESCRIPTION = 270;
    static final int STRIP_OFFSETS = 273,
            SAMPLES = 277,
            STRIP_ROWS = 278,
            STRIP_BYTES = 279,
            X_RESOLUTION = 282,
            Y_RESOLUTION = 283,
            PLANAR = 284,
            RESOLUTION_UNIT = 296;
    static final int PREDICTOR = 317,
            PALETTE = 320,
            TILE_WIDTH = 322,
            TILE_HEIGHT = 323,
            TILE_OFFSETS = 324,
            TILE_BYTES = 325,
            EXTRA_SAMPLES = 338,
            SAMPLE_FORMAT = 339;
    static final int JPEG_TABLES = 347, SUBSAMPLING = 530, DEPTH = 32997, METAMORPH_PLANES = 33629;
    static final int PIXEL_SCALE = 33550,
            TIE_POINTS = 33922,
            TRANSFORMATION = 34264,
            GEO_KEYS = 34735,
            GEO_NUMBERS = 34736,
            GEO_TEXT = 34737;
    static final int GDAL_METADATA = 42112, GDAL_NODATA = 42113, RPC = 50844;

    /** These tags say how luma and chroma turn into colours. All but the first hold fractions. */
    static final List<Integer> OF_CHROMA = List.of(SUBSAMPLING, 529, 532);

    /** Values of the photometric tag. */
    static final int MIN_IS_WHITE = 0, MIN_IS_BLACK = 1, RGB = 2, INDEXED = 3, Y_CB_CR = 6;

    /** The types of a tag's values. */
    static final int TEXT = 2, FRACTION = 5;

    static final Map<Integer, NumberType> TYPES = Map.of(
            1,
            NumberType.UINT8,
            3,
            NumberType.UINT16,
            4,
            NumberType.UINT32,
            6,
            NumberType.INT8,
            8,
            NumberType.INT16,
            9,
            NumberType.INT32,
            11,
            NumberType.FLOAT32,
            12,
            NumberType.FLOAT64,
            16,
            NumberType.UINT64,
            17,
            NumberType.INT64);

    private Tag() {}

    /** Returns the name of a tag among those of {@link Metadata}. */
    static String key(int tag) {
        return Integer.toString(tag);
    }
}
