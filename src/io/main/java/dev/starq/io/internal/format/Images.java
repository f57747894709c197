package dev.starq.io.internal.format;

import dev.starq.io.FormatException;
import dev.starq.io.internal.array.Description;
import dev.starq.io.internal.array.Grid;
import dev.starq.io.internal.array.Limits;
import dev.starq.io.internal.array.NumberType;
import dev.starq.io.internal.array.Raster;
import dev.starq.io.internal.array.Shape;
import java.awt.image.BufferedImage;
import java.awt.image.ColorModel;
import java.awt.image.DataBuffer;
import java.awt.image.IndexColorModel;
import java.io.IOException;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.imageio.ImageIO;
import javax.imageio.ImageReader;
import javax.imageio.ImageTypeSpecifier;
import javax.imageio.stream.FileImageInputStream;
import javax.imageio.stream.ImageInputStream;

/**
 * The pages of image files as one array: rows x columns x pages, with the colours as one more axis. Transparency is
 * left out.
 */
final class Images {

    private static final Pattern NAME = Pattern.compile("(?is)[^.].*\\.(png|tiff?|jpe?g|bmp)");
    private static final Pattern DIGITS = Pattern.compile("\\d+");

    /** No supported format packs more pixels than this into a byte. */
    private static final long MAX_PIXELS_PER_BYTE = 8 * 1400;

    private record Page(int rows, int columns, int bands, NumberType type) {
        @Override
        public String toString() {
            return rows + "x" + columns + "x" + bands + " " + type;
        }
    }

    private interface PageAction {
        void accept(Path file, ImageReader reader, int page) throws IOException;
    }

    private Images() {}

    static boolean hasImageName(Path file) {
        return NAME.matcher(String.valueOf(file.getFileName())).matches();
    }

    /** In natural order: frame2 comes before frame10. */
    static List<Path> inFolder(Path folder) throws IOException {
        try (Stream<Path> listing = Files.list(folder)) {
            List<Path> files = listing.filter(file -> hasImageName(file) && Files.isRegularFile(file))
                    .sorted(Comparator.comparing(Images::naturalKey).thenComparing(Comparator.naturalOrder()))
                    .toList();
            if (files.isEmpty()) {
                throw new FormatException("the folder holds no PNG, TIFF, JPEG or BMP image");
            }
            return files;
        }
    }

    static Variable open(List<Path> files) throws IOException {
        List<Page> pages = new ArrayList<>();
        forEachPage(files, (file, reader, index) -> {
            Page page = describe(reader, index);
            if ((long) page.rows * page.columns > MAX_PIXELS_PER_BYTE * Files.size(file)) {
                throw new FormatException(
                        "it claims " + page + ", more than its " + Files.size(file) + " bytes can hold");
            }
            Limits.requireHeap(
                    "a page of " + page, (double) page.rows * page.columns * (page.bands + 1) * page.type.bytes());
            if (!pages.isEmpty() && !page.equals(pages.getFirst())) {
                throw new FormatException("it has a page of " + page + ", but the first is " + pages.getFirst());
            }
            pages.add(page);
        });
        if (pages.isEmpty()) {
            throw new FormatException("it holds no image");
        }
        Page page = pages.getFirst();
        int bandAxis = pages.size() == 1 ? 2 : 3;
        Shape shape = Shape.claimed(page.rows, page.columns, pages.size()).with(bandAxis, page.bands);
        return new Variable(new Description("", shape, page.type), target -> {
            Grid grid = target.allocate();
            int[] next = {0};
            forEachPage(files, (_, reader, index) -> {
                Grid frame = pages.size() == 1 ? grid : grid.range(2, next[0], ++next[0]);
                BufferedImage image = reader.read(index);
                for (int band = 0; band < page.bands; band++) {
                    copy(image, band, page.bands == 1 ? frame : frame.range(bandAxis, band, band + 1));
                }
            });
        });
    }

    private static void copy(BufferedImage image, int band, Grid plane) throws IOException {
        int width = image.getWidth(), shift = 16 - 8 * band;
        java.awt.image.Raster samples = image.getRaster();
        boolean palette = image.getColorModel() instanceof IndexColorModel;
        Raster.of(plane.shape(), NumberType.FLOAT64, ByteOrder.nativeOrder(), false)
                .fill(plane, i -> {
                    int x = (int) (i % width), y = (int) (i / width);
                    return palette ? image.getRGB(x, y) >> shift & 0xff : samples.getSampleDouble(x, y, band);
                });
    }

    private static Page describe(ImageReader reader, int index) throws IOException {
        ImageTypeSpecifier kind = reader.getImageTypes(index).next();
        ColorModel colours = kind.getColorModel();
        NumberType type = switch (kind.getSampleModel().getDataType()) {
            case DataBuffer.TYPE_FLOAT -> NumberType.FLOAT32;
            case DataBuffer.TYPE_DOUBLE -> NumberType.FLOAT64;
            case DataBuffer.TYPE_SHORT -> NumberType.INT16;
            default ->
                kind.getBitsPerBand(0) <= 8
                        ? NumberType.UINT8
                        : kind.getBitsPerBand(0) <= 16 ? NumberType.UINT16 : NumberType.INT32;
        };
        // A TIFF's further bands are data, even where Java takes the last for transparency.
        boolean alpha = colours.hasAlpha()
                && !reader.getFormatName().toLowerCase(Locale.ROOT).startsWith("tif");
        int bands = kind.getNumBands() - (alpha ? 1 : 0);
        if (colours instanceof IndexColorModel palette) {
            boolean grey = IntStream.range(0, palette.getMapSize())
                    .allMatch(i -> palette.getRed(i) == palette.getGreen(i) && palette.getRed(i) == palette.getBlue(i));
            bands = grey ? 1 : 3;
        }
        return new Page(reader.getHeight(index), reader.getWidth(index), bands, type);
    }

    private static void forEachPage(List<Path> files, PageAction action) throws IOException {
        for (Path file : files) {
            try (ImageInputStream in = new FileImageInputStream(file.toFile())) {
                Iterator<ImageReader> readers = ImageIO.getImageReaders(in);
                if (!readers.hasNext()) {
                    throw new FormatException("it is not an image of a known format");
                }
                ImageReader reader = readers.next();
                reader.setInput(in, false, true);
                try {
                    for (int page = 0, pages = reader.getNumImages(true); page < pages; page++) {
                        action.accept(file, reader, page);
                    }
                } finally {
                    reader.dispose();
                }
            } catch (IOException | RuntimeException e) {
                String cause = e instanceof FormatException ? "" : "the image is damaged or of an unsupported kind: ";
                throw new FormatException(
                        (files.size() > 1 ? file.getFileName() + ": " : "") + cause + e.getMessage(), e);
            }
        }
    }

    /** Pads each number to one length, so that text order is numeric order. */
    private static String naturalKey(Path file) {
        return DIGITS.matcher(file.getFileName().toString().toLowerCase(Locale.ROOT))
                .replaceAll(number -> "0".repeat(Math.max(0, 32 - number.group().length())) + number.group());
    }
}
