package dev.starq.formats.storage;

import dev.starq.formats.file.BadFileException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.regex.Pattern;
import javax.imageio.ImageIO;
import javax.imageio.ImageReader;
import javax.imageio.stream.FileImageInputStream;
import javax.imageio.stream.ImageInputStream;

/** Runs the JDK's image readers, which throw all kinds of exceptions, and only warn of a file that is cut. */
public final class ImageIo {
    /** Something to get from an open file. */
    public interface Work<T> {
        T run(ImageReader reader) throws IOException;
    }

    private static final Pattern DAMAGE =
            Pattern.compile("(?i)truncated|premature|corrupt jpeg data: (?!\\d+ extraneous)");

    private ImageIo() {}

    public static <T> T read(Path file, Work<T> work) throws IOException {
        try (ImageInputStream in = new FileImageInputStream(file.toFile())) {
            return read(in, work);
        }
    }

    public static <T> T read(ImageInputStream in, Work<T> work) throws BadFileException {
        Iterator<ImageReader> readers = ImageIO.getImageReaders(in);
        if (!readers.hasNext()) {
            throw new BadFileException("it is not an image of a known format");
        }
        ImageReader reader = readers.next();
        List<String> warnings = new ArrayList<>();
        reader.addIIOReadWarningListener((_, warning) -> warnings.add(warning));
        try {
            reader.setInput(in, false, true);
            T result = work.run(reader);
            for (String warning : warnings) {
                if (DAMAGE.matcher(warning).find()) {
                    throw new BadFileException("the image is truncated or damaged: " + warning);
                }
            }
            return result;
        } catch (BadFileException e) {
            throw e;
        } catch (IOException | RuntimeException e) {
            throw new BadFileException(
                    "the image is damaged or of an unsupported kind"
                            + (e instanceof IOException && e.getMessage() != null ? ": " + e.getMessage() : ""),
                    e);
        } finally {
            reader.dispose();
        }
    }
}
