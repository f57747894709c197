package dev.starq.formats.image;

import dev.starq.Tensor;
import dev.starq.formats.array.ModeOrder;
import dev.starq.formats.array.NumberType;
import dev.starq.formats.array.Shape;
import dev.starq.formats.description.Dataset;
import dev.starq.formats.description.Description;
import dev.starq.formats.file.BadFileException;
import dev.starq.formats.file.Claims;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import javax.imageio.ImageIO;
import javax.imageio.stream.ImageOutputStream;
import javax.imageio.stream.MemoryCacheImageOutputStream;

/** Writes frontal slices as grey PNG images. 8- and 16-bit sources keep their values; others are stretched to 16 bits. */
public final class PngFrames {

    private final Tensor tensor;
    private final double ignored;
    private final int white;
    private final double low;
    private final double high;

    public PngFrames(Dataset dataset) {
        tensor = dataset.tensor();
        ignored = dataset.description().coding().marker();
        NumberType type = dataset.description().coding().isPacked()
                ? NumberType.FLOAT64
                : dataset.description().type();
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

    /** Refuses what cannot be written, before the array is made. */
    public static void check(Description source, ModeOrder modes, Path path, boolean folder) throws IOException {
        Shape folded = modes.folded(source.shape());
        if (source.type().isComplex()) {
            throw new BadFileException("PNG cannot hold complex numbers; write .npy, .mat or ENVI");
        }
        if (!folder && folded.size(2) > 1) {
            throw new BadFileException(
                    path + " can hold one slice, not " + folded.size(2) + "; pick one with --slices, or name a folder");
        }
        Claims.requireHeap("a PNG of " + folded.size(0) + "x" + folded.size(1), 10.0 * folded.size(0) * folded.size(1));
    }

    /** Writes one slice, and leaves the stream open. */
    public void write(int slice, OutputStream out) throws IOException {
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
