package dev.starq.formats.tiff;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import dev.starq.formats.array.NumberType;
import dev.starq.formats.array.Raster;
import dev.starq.formats.array.Shape;
import dev.starq.formats.description.Annotations;
import dev.starq.formats.description.Attribute;
import dev.starq.formats.description.Description;
import dev.starq.formats.description.Meaning;
import dev.starq.formats.description.Metadata;
import dev.starq.formats.file.BadFileException;
import dev.starq.formats.file.Claims;
import dev.starq.formats.storage.RawOutput;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * Lays out an uncompressed TIFF: all directories, and then the samples. What came as pages is a stack again. Anything else is one
 * image with a plane for each band, and further axes are folded into the bands.
 */
public final class TiffWriter {
    private static final int STRIP_BYTES = 1 << 18, MAX_BANDS = 0xffff;
    private static final long CLASSIC_BYTES = 0xffffffffL;

    private final Description description;
    private final NumberType type;
    private final boolean mapLast, stack;
    private final int height, width, pages, bands;

    private TiffWriter(Description description) throws BadFileException {
        this.description = description;
        type = description.type() == NumberType.BOOL
                ? NumberType.UINT8
                : description.type() == NumberType.FLOAT16 ? NumberType.FLOAT32 : description.type();
        Shape shape = description.shape();
        mapLast = description.metadata().axes() == Metadata.Axes.MAP_LAST;
        height = shape.size(mapLast ? shape.axes() - 2 : 0);
        width = shape.size(mapLast ? shape.axes() - 1 : 1);
        long planes = shape.count() / height / width;
        Claims.requireHeapArray(
                "the directories of " + planes + " TIFF pages",
                512.0 * planes + 32.0 * shape.count() * type.bytes() / STRIP_BYTES);
        boolean paged =
                description.metadata().axes() == Metadata.Axes.PAGES && shape.axes() <= 4 && shape.size(3) <= MAX_BANDS;
        stack = paged || planes > MAX_BANDS;
        bands = paged ? shape.size(3) : stack ? 1 : (int) planes;
        pages = (int) planes / bands;
    }

    public static RawOutput plan(Description description) throws BadFileException {
        return new TiffWriter(description).plan();
    }

    private RawOutput plan() {
        Shape shape = description.shape();
        int[] order = stack && bands > 1
                ? new int[] {3, 1, 0, 2}
                : IntStream.range(0, Math.max(2, shape.axes()))
                        .map(i -> mapLast ? shape.axes() - 1 - i : i < 2 ? 1 - i : i)
                        .toArray();
        Raster raster = new Raster(shape, type, LITTLE_ENDIAN, order);
        boolean big = directories(false, 0).length + raster.bytes() > CLASSIC_BYTES;
        return new RawOutput(raster, directories(big, directories(big, 0).length), 0, kept());
    }

    /** Returns what a reader would find in the tags. */
    private Set<Meaning> kept() {
        Map<String, Attribute> tags = scene();
        Set<Meaning> kept = Meaning.in(description.with(
                new Metadata(Metadata.Axes.BANDS, GeoTags.fields(tags, bands), tags, Annotations.NONE)));
        // GDAL takes an alpha band for a mask only in these types.
        if ((type == NumberType.UINT8 || type == NumberType.UINT16)
                && Arrays.stream(extraSamples()).anyMatch(kind -> kind > 0)) {
            kept.add(Meaning.ALPHA);
        }
        return kept;
    }

    /** Returns the kind of each sample beyond those of the colour model: 0, or one of the two kinds of alpha. */
    private double[] extraSamples() {
        List<String> alpha = Metadata.items(description.metadata().fields(), Metadata.ALPHA);
        return IntStream.range(photometric() == Tag.RGB || photometric() == Tag.Y_CB_CR ? 3 : 1, bands)
                .mapToDouble(band -> alpha.size() == bands ? Attribute.parse(alpha.get(band)) : 0)
                .toArray();
    }

    /** @param start where the samples will begin, which changes no length */
    private byte[] directories(boolean big, long start) {
        DirectoryWriter out = new DirectoryWriter(big);
        long rowBytes = (long) width * type.bytes() * (stack ? bands : 1);
        int stripRows = Math.clamp(STRIP_BYTES / rowBytes, 1, height),
                down = Math.ceilDiv(height, stripRows),
                planes = stack ? 1 : bands;
        NumberType position = big ? NumberType.UINT64 : NumberType.UINT32;
        Map<String, Attribute> scene = scene();
        for (int page = 0; page < pages; page++) {
            SortedMap<Integer, Attribute> tags = structure(stripRows);
            for (Map.Entry<String, Attribute> tag : scene.entrySet()) {
                int number = Integer.parseInt(tag.getKey());
                if (page == 0 || number == Tag.PHOTOMETRIC || number == Tag.PALETTE || Tag.OF_CHROMA.contains(number)) {
                    tags.put(number, tag.getValue());
                }
            }
            long first = start + (long) page * planes * height * rowBytes;
            tags.put(
                    Tag.STRIP_OFFSETS,
                    Attribute.of(
                            position,
                            IntStream.range(0, planes * down)
                                    .mapToDouble(i -> (double) (first
                                            + ((long) (i / down) * height + (long) (i % down) * stripRows) * rowBytes))
                                    .toArray()));
            tags.put(
                    Tag.STRIP_BYTES,
                    Attribute.of(
                            position,
                            IntStream.range(0, planes * down)
                                    .mapToDouble(i ->
                                            (double) (Math.min(stripRows, height - i % down * stripRows) * rowBytes))
                                    .toArray()));
            out.add(tags, page + 1 == pages);
        }
        return out.bytes();
    }

    private SortedMap<Integer, Attribute> structure(int stripRows) {
        SortedMap<Integer, Attribute> tags = new TreeMap<>();
        tags.put(Tag.WIDTH, Attribute.of(NumberType.UINT32, width));
        tags.put(Tag.HEIGHT, Attribute.of(NumberType.UINT32, height));
        tags.put(Tag.STRIP_ROWS, Attribute.of(NumberType.UINT32, stripRows));
        tags.put(Tag.BITS, shorts(bands, Byte.SIZE * type.bytes()));
        tags.put(Tag.SAMPLE_FORMAT, shorts(bands, TiffSamples.formatOf(type)));
        tags.put(Tag.COMPRESSION, shorts(1, Page.NONE));
        tags.put(Tag.SAMPLES, shorts(1, bands));
        tags.put(Tag.PLANAR, shorts(1, stack || bands == 1 ? 1 : 2));
        if (extraSamples().length > 0) {
            tags.put(Tag.EXTRA_SAMPLES, Attribute.of(NumberType.UINT16, extraSamples()));
        }
        return tags;
    }

    private Map<String, Attribute> scene() {
        Metadata metadata = description.metadata();
        Map<String, Attribute> tags = new HashMap<>(metadata.tiffTags());
        tags.put(Tag.key(Tag.PHOTOMETRIC), shorts(1, photometric()));
        if (photometric() != Tag.INDEXED) {
            tags.remove(Tag.key(Tag.PALETTE));
        }
        if (photometric() != Tag.Y_CB_CR) {
            Tag.OF_CHROMA.forEach(tag -> tags.remove(Tag.key(tag)));
        }
        if (!stack && bands > 1) {
            tags.remove(Tag.key(Tag.DESCRIPTION));
        }
        GeoTags.addMap(metadata.fields(), tags);
        String xml = BandItems.xml(Attribute.text(tags, Metadata.GDAL_METADATA), metadata.fields(), bands);
        if (!xml.isEmpty()) {
            tags.put(Metadata.GDAL_METADATA, Attribute.of(xml));
        }
        double nodata = description.coding().nodata();
        String declared = metadata.fields().get(Description.IGNORE_VALUE);
        if (!Double.isNaN(nodata) || declared != null || description.coding().masked() || (mapLast && type.hasNan())) {
            tags.put(
                    Tag.key(Tag.GDAL_NODATA),
                    Attribute.of(Attribute.spell(
                            Double.isNaN(nodata) && declared != null ? Attribute.parse(declared) : nodata, type)));
        }
        return tags;
    }

    /** Returns the colour model of the source, if it still fits the samples. */
    private int photometric() {
        Map<String, Attribute> own = description.metadata().tiffTags();
        int source = (int) Arrays.stream(Attribute.numbers(own, Tag.key(Tag.PHOTOMETRIC)))
                .findFirst()
                .orElse(stack && bands == 3 ? Tag.RGB : Tag.MIN_IS_BLACK);
        boolean fits = switch (source) {
            case Tag.MIN_IS_WHITE -> true;
            case Tag.RGB -> bands >= 3;
            case Tag.Y_CB_CR -> bands == 3 && type == NumberType.UINT8;
            case Tag.INDEXED ->
                bands == 1
                        && type.isUnsigned()
                        && type.bytes() <= 2
                        && Attribute.numbers(own, Tag.key(Tag.PALETTE)).length == 3 << (Byte.SIZE * type.bytes());
            default -> false;
        };
        return fits ? source : Tag.MIN_IS_BLACK;
    }

    private static Attribute shorts(int count, int value) {
        return new Attribute(NumberType.UINT16, Collections.nCopies(count, (double) value), "");
    }
}
