package dev.starq.formats.storage;

import dev.starq.formats.array.Grid;
import dev.starq.formats.array.Shape;
import dev.starq.formats.description.Annotations;
import dev.starq.formats.description.Attribute;
import dev.starq.formats.description.Description;
import dev.starq.formats.description.Georeference;
import dev.starq.formats.description.Metadata;
import dev.starq.formats.file.BadFileException;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Joins pictures of one size and type into rows x columns x pages, with their colours as one more axis. */
public final class Pages {
    /** A picture, with its name for messages. */
    public record Page(String name, Variable picture) {}

    private Pages() {}

    public static Variable join(List<Page> pages) throws BadFileException {
        Description first = pages.getFirst().picture.description();
        for (Page page : pages) {
            Description own = page.picture.description();
            if (!own.shape().equals(first.shape()) || own.type() != first.type()) {
                throw new BadFileException(page.name + " is " + size(own) + ", but the first page is " + size(first));
            }
            if (!own.coding().equals(first.coding())) {
                throw new BadFileException(page.name + " marks its missing cells otherwise than the first page");
            }
        }
        if (pages.size() == 1) {
            return pages.getFirst().picture;
        }
        Shape picture = first.shape(),
                shape =
                        Shape.claimed(picture.size(0), picture.size(1), pages.size())
                                .with(3, picture.size(2));
        // Pictures of one scene, one for each band or date, keep their map.
        Map<String, String> map = Georeference.of(first.metadata().fields())
                .map(Georeference::fields)
                .orElse(Map.of());
        Map<String, Attribute> tags = new LinkedHashMap<>(first.metadata().tiffTags());
        tags.remove(Metadata.GDAL_METADATA);
        boolean oneMap = !map.isEmpty()
                && pages.stream()
                        .allMatch(page -> Georeference.of(
                                        page.picture.description().metadata().fields())
                                .equals(Georeference.of(first.metadata().fields())));
        Metadata metadata = oneMap
                ? new Metadata(Metadata.Axes.BANDS, map, tags, Annotations.NONE)
                : Metadata.of(Metadata.Axes.PAGES, Map.of());
        return Variable.loaded(new Description("", shape, first.type(), first.coding(), metadata), target -> {
            Grid grid = target.allocate();
            for (int k = 0; k < pages.size(); k++) {
                Grid page = grid.picture(k);
                try {
                    pages.get(k).picture.load(() -> page);
                } catch (IOException e) {
                    throw BadFileException.naming(pages.get(k).name, e);
                }
            }
        });
    }

    private static String size(Description page) {
        return page.shape().size(0) + "x" + page.shape().size(1) + "x"
                + page.shape().size(2) + " " + page.type();
    }
}
