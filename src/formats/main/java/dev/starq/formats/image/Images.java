package dev.starq.formats.image;

import dev.starq.formats.file.BadFileException;
import dev.starq.formats.storage.Contents;
import dev.starq.formats.storage.Pages;
import dev.starq.formats.storage.Probe;
import dev.starq.formats.storage.Variable;
import dev.starq.formats.tiff.Tiff;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Image files as one array: rows x columns x pages, with the colours as one more axis. */
public final class Images {
    private static final Pattern NAME = Pattern.compile("(?is)[^.].*\\.(png|tiff?|jpe?g|bmp)");
    private static final Pattern DIGITS = Pattern.compile("\\d+");

    private Images() {}

    public static Optional<Contents> open(Probe file) throws IOException {
        return file.endsWith("png|tiff?|jpe?g|bmp")
                ? Optional.of(Contents.of("image", List.of(file.path()), Pictures.open(file.path())))
                : Optional.empty();
    }

    /** Opens the images of a folder in natural order, so that frame2 comes before frame10. */
    public static Contents inFolder(Path folder) throws IOException {
        List<Path> files;
        try (Stream<Path> listing = Files.list(folder)) {
            files = listing.filter(file ->
                            NAME.matcher(String.valueOf(file.getFileName())).matches() && Files.isRegularFile(file))
                    .sorted(Comparator.comparing(Images::naturalKey).thenComparing(Comparator.naturalOrder()))
                    .toList();
        }
        if (files.isEmpty()) {
            throw new BadFileException("the folder holds no PNG, TIFF, JPEG or BMP image");
        }
        List<Pages.Page> pages = new ArrayList<>();
        for (Path file : files) {
            try {
                Probe probe = Probe.of(file, false);
                for (Variable page : Tiff.matches(probe) ? Tiff.pages(file) : List.of(Pictures.open(file))) {
                    pages.add(new Pages.Page(String.valueOf(file.getFileName()), page));
                }
            } catch (IOException e) {
                throw BadFileException.naming(file.getFileName(), e);
            }
        }
        return Contents.of("folder of images", files, Pages.join(pages));
    }

    /** Pads each number to one length, so that text order is numeric order. */
    private static String naturalKey(Path file) {
        return DIGITS.matcher(file.getFileName().toString().toLowerCase(Locale.ROOT))
                .replaceAll(number -> "0".repeat(Math.max(0, 32 - number.group().length())) + number.group());
    }
}
