package dev.starq.formats.tiff;

import dev.starq.formats.array.Raster;
import dev.starq.formats.array.Shape;
import dev.starq.formats.description.Attribute;
import dev.starq.formats.description.Description;
import dev.starq.formats.description.Metadata;
import dev.starq.formats.file.BadFileException;
import dev.starq.formats.file.FileBytes;
import dev.starq.formats.storage.ChunkedArray;
import dev.starq.formats.storage.Chunks;
import dev.starq.formats.storage.Contents;
import dev.starq.formats.storage.GdalSidecar;
import dev.starq.formats.storage.Pages;
import dev.starq.formats.storage.Probe;
import dev.starq.formats.storage.RawArray;
import dev.starq.formats.storage.Variable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A TIFF as rows x columns x bands, or as rows x columns x pages with the bands as one more axis. Overviews are left out. */
public final class Tiff {
    /** Bits of the subfile type. */
    private static final int OVERVIEW = 1, MASK = 4;

    private static final Pattern IMAGEJ_COUNT = Pattern.compile("(?s)ImageJ=.*?\\bimages=(\\d{1,9})");
    private static final Pattern TRUNCATED_SHAPE =
            Pattern.compile("\\{\"shape\": *\\[([\\d, ]{1,200})].*\"truncated\": *true");

    /** The images of a file, the mask of a single one, and what each says of its cells. */
    private record Images(List<Page> pages, @Nullable Page mask, List<Description> descriptions, long claimedPages) {
        Description first() {
            return descriptions.getFirst();
        }
    }

    /** A page with one of these tags speaks for itself. Any other is described by the first page. */
    private static final List<Integer> OWN_TAGS =
            List.of(Tag.GDAL_METADATA, Tag.GDAL_NODATA, Tag.TIE_POINTS, Tag.TRANSFORMATION);

    private Tiff() {}

    public static boolean matches(Probe file) {
        return Stream.of("II*\0", "MM\0*", "II+\0", "MM\0+").anyMatch(file.start()::startsWith);
    }

    public static Optional<Contents> open(Probe file) throws IOException {
        if (!matches(file)) {
            return Optional.empty();
        }
        Images images = read(file.path());
        return Optional.of(Contents.of(
                "TIFF",
                images.mask == null || images.mask.file().equals(file.path())
                        ? List.of(file.path())
                        : List.of(file.path(), images.mask.file()),
                GdalSidecar.apply(file.path(), variable(images))));
    }

    /** Returns each page as an array of its own. */
    public static List<Variable> pages(Path file) throws IOException {
        Images images = read(file);
        if (images.claimedPages > images.pages.size()) {
            throw new BadFileException("a stack with one directory is read only on its own, not as part of a folder");
        }
        return images.pages.size() == 1 ? List.of(GdalSidecar.apply(file, variable(images))) : separately(images);
    }

    private static Images read(Path file) throws IOException {
        try (FileChannel channel = FileChannel.open(file)) {
            List<Directory> all = Directory.all(FileBytes.of(channel)), full = new ArrayList<>();
            Page mask = null;
            for (Directory tags : all) {
                long kind = tags.number(Tag.SUBFILE_TYPE, 0) & (OVERVIEW | MASK);
                if (kind == MASK) {
                    mask = Page.of(file, tags);
                } else if (kind == 0 || all.size() == 1) {
                    full.add(tags);
                }
            }
            if (full.isEmpty()) {
                throw new BadFileException("it holds no image, or only overviews");
            }
            List<Page> pages = new ArrayList<>();
            for (Directory tags : full) {
                pages.add(Page.of(file, tags));
            }
            if (mask != null && pages.size() > 1) {
                throw new BadFileException("a TIFF of several pages with masks is not read");
            }
            List<Description> descriptions = new ArrayList<>();
            for (int k = 0; k < pages.size(); k++) {
                descriptions.add(
                        k == 0 || OWN_TAGS.stream().anyMatch(full.get(k)::has)
                                ? GeoTags.describe(full.get(k), pages.get(k).samples())
                                : descriptions.getFirst());
            }
            return new Images(
                    pages,
                    mask == null && pages.size() == 1 ? maskBeside(file) : mask,
                    descriptions,
                    claimedPages(full.getFirst(), pages.getFirst().samples()));
        }
    }

    private static @Nullable Page maskBeside(Path file) throws IOException {
        Path sidecar = file.resolveSibling(file.getFileName() + ".msk");
        return Files.isRegularFile(sidecar) && matches(Probe.of(sidecar, false))
                ? read(sidecar).pages.getFirst()
                : null;
    }

    /** ImageJ, tifffile and MetaMorph may write one directory for many pages, and say elsewhere how many. */
    private static long claimedPages(Directory tags, TiffSamples samples) throws IOException {
        String description = tags.text(Tag.DESCRIPTION);
        Matcher imageJ = IMAGEJ_COUNT.matcher(description), shaped = TRUNCATED_SHAPE.matcher(description);
        if (shaped.lookingAt()) {
            double numbers = Arrays.stream(shaped.group(1).split(",", -1))
                    .mapToDouble(Attribute::parse)
                    .reduce(1, (a, b) -> a * b);
            return (long) (numbers / (double) Math.max(1, samples.shape(1).count()));
        }
        // ImageJ counts each colour plane of a page as an image.
        return imageJ.lookingAt()
                ? Long.parseLong(imageJ.group(1)) / (samples.planar() ? samples.bands() : 1)
                : tags.count(Tag.METAMORPH_PLANES);
    }

    private static Variable variable(Images images) throws IOException {
        List<Page> pages = images.pages;
        Page page = pages.getFirst();
        if (images.claimedPages > pages.size()) {
            return contiguous(images);
        }
        if (pages.stream().anyMatch(other -> !other.samples().equals(page.samples()))
                || images.descriptions.stream()
                        .anyMatch(other -> !other.metadata()
                                .fields()
                                .equals(images.first().metadata().fields()))) {
            List<Variable> pictures = separately(images);
            return Pages.join(IntStream.range(0, pages.size())
                    .mapToObj(k -> new Pages.Page("page " + k, pictures.get(k)))
                    .toList());
        }
        Description description = stacked(images.first(), page.samples(), pages.size());
        ChunkedArray array = chunked(pages, absent(description));
        if (images.mask == null) {
            return new Variable(description, array);
        }
        Shape mask = images.mask.samples().shape(1);
        if (!mask.equals(array.shape().with(2, 1))) {
            throw new BadFileException("its mask is " + mask + ", but one band of the picture's size is read");
        }
        return new Variable(
                description.with(description.coding().withMask()),
                new MaskedArray(array, chunked(List.of(images.mask), 0)));
    }

    private static List<Variable> separately(Images images) throws IOException {
        List<Variable> pictures = new ArrayList<>();
        for (Page page : images.pages) {
            Description own = images.descriptions.get(pictures.size());
            pictures.add(new Variable(stacked(own, page.samples(), 1), chunked(List.of(page), absent(own))));
        }
        return pictures;
    }

    /** The pages follow the first without a gap. */
    private static Variable contiguous(Images images) throws IOException {
        Page page = images.pages.getFirst();
        if (images.pages.size() > 1 || page.position(0) < 0) {
            throw new BadFileException("the stack should have " + images.claimedPages + " pages, but has "
                    + images.pages.size() + ", so it is truncated or damaged");
        }
        Description description = stacked(images.first(), page.samples(), images.claimedPages);
        Raster raster = page.samples()
                .chunk(images.claimedPages)
                .resized(description.shape())
                .withType(description.type());
        raster.requireBytes(Files.size(page.file()) - page.position(0), "the stack");
        return new Variable(description, new RawArray(raster, page.position(0)).in(page.file()));
    }

    private static Description stacked(Description first, TiffSamples samples, long pages) throws BadFileException {
        Metadata own = first.metadata();
        return new Description(
                "",
                samples.shape(pages),
                samples.type(),
                first.coding(),
                new Metadata(
                        pages == 1 ? Metadata.Axes.BANDS : Metadata.Axes.PAGES,
                        own.fields(),
                        own.tiffTags(),
                        own.annotations()));
    }

    /** As in GDAL, an absent chunk holds the nodata value, or else zeros. */
    private static double absent(Description description) {
        double nodata = description.coding().nodata();
        return Double.isNaN(nodata)
                        && !(description.type().hasNan()
                                && description.metadata().fields().containsKey(Description.IGNORE_VALUE))
                ? 0
                : nodata;
    }

    private static ChunkedArray chunked(List<Page> pages, double absent) throws BadFileException {
        TiffSamples samples = pages.getFirst().samples();
        int each = ChunkedArray.count(samples.shape(1), samples.chunk(1).shape());
        byte[] fill = new byte[samples.part().bytes() * samples.parts()];
        samples.part().encode(new double[] {absent}, 1, ByteBuffer.wrap(fill).order(samples.order()));
        return new ChunkedArray(
                pages.getFirst().file(),
                samples.shape(pages.size()),
                samples.chunk(pages.size()),
                samples.parts(),
                new Chunks() {
                    @Override
                    public long position(int chunk) {
                        return pages.get(chunk / each).position(chunk % each);
                    }

                    @Override
                    public byte[] decode(int chunk, FileBytes file) throws IOException {
                        return pages.get(chunk / each).decode(chunk % each, file);
                    }

                    @Override
                    public byte[] fill() {
                        return absent == 0 ? new byte[0] : fill;
                    }
                });
    }
}
