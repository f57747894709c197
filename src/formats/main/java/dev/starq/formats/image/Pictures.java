package dev.starq.formats.image;

import dev.starq.formats.array.Grid;
import dev.starq.formats.array.NumberType;
import dev.starq.formats.array.Raster;
import dev.starq.formats.array.Shape;
import dev.starq.formats.description.Description;
import dev.starq.formats.file.BadFileException;
import dev.starq.formats.file.MachineMemory;
import dev.starq.formats.storage.ImageIo;
import dev.starq.formats.storage.Variable;
import java.awt.image.BufferedImage;
import java.awt.image.ColorModel;
import java.awt.image.IndexColorModel;
import java.io.IOException;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.IntStream;
import javax.imageio.ImageReader;
import javax.imageio.ImageTypeSpecifier;

/** A PNG, JPEG or BMP file as rows x columns x colours. A palette is applied, and transparency left out. */
final class Pictures {
    /** No supported format packs more pixels than this into a byte. */
    private static final long MAX_PIXELS_PER_BYTE = 8 * 1400;

    private Pictures() {}

    static Variable open(Path file) throws IOException {
        Description description = ImageIo.read(file, Pictures::describe);
        Shape shape = description.shape();
        double pixels = (double) shape.size(0) * shape.size(1);
        if (pixels > (double) (MAX_PIXELS_PER_BYTE * Files.size(file))) {
            throw new BadFileException(
                    "it claims " + description + ", more than its " + Files.size(file) + " bytes can hold");
        }
        MachineMemory.requireHeap(
                "a picture of " + shape,
                pixels * (shape.size(2) + 1) * description.type().bytes());
        return Variable.loaded(description, target -> {
            BufferedImage image = ImageIo.read(file, reader -> reader.read(0));
            Grid grid = target.allocate();
            for (int band = 0; band < shape.size(2); band++) {
                copy(image, band, grid.range(2, band, band + 1));
            }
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

    private static Description describe(ImageReader reader) throws IOException {
        ImageTypeSpecifier kind = reader.getImageTypes(0).next();
        ColorModel colours = kind.getColorModel();
        int bands = kind.getNumBands() - (colours.hasAlpha() ? 1 : 0);
        if (colours instanceof IndexColorModel palette) {
            boolean grey = IntStream.range(0, palette.getMapSize())
                    .allMatch(i -> palette.getRed(i) == palette.getGreen(i) && palette.getRed(i) == palette.getBlue(i));
            bands = grey ? 1 : 3;
        }
        return new Description(
                "",
                Shape.claimed(reader.getHeight(0), reader.getWidth(0), bands),
                kind.getBitsPerBand(0) <= 8 ? NumberType.UINT8 : NumberType.UINT16);
    }
}
