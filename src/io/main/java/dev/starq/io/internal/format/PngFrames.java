package dev.starq.io.internal.format;

import dev.starq.Tensor;
import dev.starq.io.FormatException;
import dev.starq.io.internal.array.AtomicFile;
import dev.starq.io.internal.array.Dataset;
import dev.starq.io.internal.array.NumberType;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import javax.imageio.ImageIO;
import javax.imageio.stream.ImageOutputStream;
import javax.imageio.stream.MemoryCacheImageOutputStream;

/** Writes frontal slices as grey PNG images. 8- and 16-bit sources keep their values; others are stretched to 16 bits. */
final class PngFrames {

    private final Tensor tensor;
    private final double ignored;
    private final int white;
    private final double low;
    private final double high;

    PngFrames(Dataset dataset) throws FormatException {
        tensor = dataset.tensor();
        ignored = dataset.description().ignoreValue();
        NumberType type = dataset.description().type();
        if (tensor.type().isComplex()) {
            throw new FormatException("PNG cannot hold complex numbers; write .npy, .mat or ENVI");
        }
        white = type == NumberType.UINT8 ? 0xff : 0xffff;
        DoubleSummaryStatistics range = new DoubleSummaryStatistics();
        if (type == NumberType.UINT8 || type == NumberType.UINT16) {
            range.accept(0);
            range.accept(white);
        } else {
            for (int k = 0; k < tensor.slices(); k++) {
                Arrays.stream(tensor.slice(k).toDoubleArray())
                        .filter(x -> Double.isFinite(x) && x != ignored)
                        .forEach(range);
            }
        }
        low = range.getMin();
        high = range.getMax();
    }

    /** The frames that an earlier run left in a folder. */
    static List<Path> existing(Path folder) throws IOException {
        if (!Files.isDirectory(folder)) {
            return List.of();
        }
        try (Stream<Path> listing = Files.list(folder)) {
            return listing.filter(file -> file.getFileName().toString().matches("frame\\d{4,}\\.png"))
                    .toList();
        }
    }

    void writeFolder(Path folder) throws IOException {
        Map<Path, AtomicFile.Filler> frames = new LinkedHashMap<>();
        for (int k = 0; k < tensor.slices(); k++) {
            int slice = k;
            frames.put(
                    folder.resolve(String.format(Locale.ROOT, "frame%04d.png", k)),
                    AtomicFile.streaming(out -> write(slice, out)));
        }
        AtomicFile.writeInto(folder, frames);
        // Frames beyond the new last one would be read back as part of it.
        for (Path old : existing(folder)) {
            if (!frames.containsKey(old)) {
                Files.delete(old);
            }
        }
    }

    void write(int slice, OutputStream out) throws IOException {
        BufferedImage image = new BufferedImage(
                tensor.columns(),
                tensor.rows(),
                white == 0xff ? BufferedImage.TYPE_BYTE_GRAY : BufferedImage.TYPE_USHORT_GRAY);
        double[] values = tensor.slice(slice).toDoubleArray();
        for (int i = 0; i < values.length; i++) {
            int level = Math.clamp(Math.round((values[i] - low) / (high - low) * white), 0, white);
            image.getRaster().setSample(i / tensor.rows(), i % tensor.rows(), 0, level);
        }
        try (ImageOutputStream stream = new MemoryCacheImageOutputStream(out)) {
            ImageIO.write(image, "png", stream);
        }
    }
}
