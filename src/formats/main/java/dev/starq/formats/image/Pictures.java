package dev.starq.formats.image;

import dev.starq.formats.array.Grid;
import dev.starq.formats.array.NumberType;
import dev.starq.formats.array.Raster;
import dev.starq.formats.array.Shape;
import dev.starq.formats.description.Description;
import dev.starq.formats.file.BadFileException;
import dev.starq.formats.file.Claims;
import dev.starq.formats.storage.GdalSidecar;
import dev.starq.formats.storage.ImageIo;
import dev.starq.formats.storage.Probe;
import dev.starq.formats.storage.Variable;
import java.awt.image.BufferedImage;
import java.awt.image.ColorModel;
import java.awt.image.IndexColorModel;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import javax.imageio.ImageReader;
import javax.imageio.ImageTypeSpecifier;
import javax.imageio.stream.ImageInputStream;
import javax.imageio.stream.MemoryCacheImageInputStream;

/** A PNG, JPEG or BMP file as rows x columns x colours. A palette is applied, a colour profile is not, and transparency is left out. */
final class Pictures {
    /** No supported format packs more pixels than this into a byte. */
    private static final long MAX_PIXELS_PER_BYTE = 8 * 1400;

    /** The byte that starts each segment of a JPEG, and three kinds of segment. */
    private static final byte MARK = (byte) 0xff,
            START_OF_SCAN = (byte) 0xda,
            PROFILE = (byte) 0xe2,
            COMMENT = (byte) 0xfe;

    private Pictures() {}

    static Variable open(Path file) throws IOException {
        List<String> warnings = new ArrayList<>();
        Description description = read(file, reader -> describe(reader, warnings));
        Shape shape = description.shape();
        double pixels = (double) shape.size(0) * shape.size(1);
        if (pixels > (double) (MAX_PIXELS_PER_BYTE * Files.size(file))) {
            throw new BadFileException(
                    "it claims " + description + ", more than its " + Files.size(file) + " bytes can hold");
        }
        Claims.requireHeap(
                "a picture of " + shape,
                pixels * (shape.size(2) + 1) * description.type().bytes());
        Variable picture = Variable.loaded(description, target -> {
            BufferedImage image = read(file, reader -> reader.read(0));
            Grid grid = target.allocate();
            for (int band = 0; band < shape.size(2); band++) {
                copy(image, band, grid.range(2, band, band + 1));
            }
        });
        return GdalSidecar.apply(file, picture.warning(warnings));
    }

    /** The JDK would convert the samples of a JPEG by its colour profile, so it gets a copy without one. */
    private static <T> T read(Path file, ImageIo.Work<T> work) throws IOException {
        if (!Probe.of(file, false).start().startsWith("\377\330")) {
            return ImageIo.read(file, work);
        }
        Claims.requireHeapArray("the JPEG", (double) Files.size(file));
        byte[] bytes = Files.readAllBytes(file);
        for (int at = 2; at + 4 < bytes.length && bytes[at] == MARK && bytes[at + 1] != START_OF_SCAN; ) {
            bytes[at + 1] = bytes[at + 1] == PROFILE ? COMMENT : bytes[at + 1];
            at += bytes[at + 1] == MARK
                    ? 1
                    : 2 + Short.toUnsignedInt(ByteBuffer.wrap(bytes).getShort(at + 2));
        }
        try (ImageInputStream in = new MemoryCacheImageInputStream(new ByteArrayInputStream(bytes))) {
            return ImageIo.read(in, work);
        }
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

    private static Description describe(ImageReader reader, List<String> warnings) throws IOException {
        ImageTypeSpecifier kind = reader.getImageTypes(0).next();
        ColorModel colours = kind.getColorModel();
        int bands = kind.getNumBands() - (colours.hasAlpha() ? 1 : 0);
        if (colours instanceof IndexColorModel palette) {
            boolean grey = IntStream.range(0, palette.getMapSize())
                    .allMatch(i -> palette.getRed(i) == palette.getGreen(i) && palette.getRed(i) == palette.getBlue(i));
            bands = grey ? 1 : 3;
            if (!grey) {
                warnings.add(
                        "the palette is applied, so the cells are colours and not class numbers; a TIFF keeps those");
            }
        }
        if (colours.hasAlpha()) {
            warnings.add("the alpha band or transparency is left out, and masks no cell");
        }
        return new Description(
                "",
                Shape.claimed(reader.getHeight(0), reader.getWidth(0), bands),
                kind.getBitsPerBand(0) <= 8 ? NumberType.UINT8 : NumberType.UINT16);
    }
}
