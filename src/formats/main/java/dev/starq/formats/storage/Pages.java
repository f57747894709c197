package dev.starq.formats.storage;

import dev.starq.formats.array.Grid;
import dev.starq.formats.array.Shape;
import dev.starq.formats.description.Annotations;
import dev.starq.formats.description.Attribute;
import dev.starq.formats.description.Coding;
import dev.starq.formats.description.Description;
import dev.starq.formats.description.Georeference;
import dev.starq.formats.description.Meaning;
import dev.starq.formats.description.Metadata;
import dev.starq.formats.file.BadFileException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Joins pictures of one size and type into rows x columns x pages, with their colours as one more axis. */
public final class Pages {
    /** A picture, with its name for messages. */
    public record Page(String name, Variable picture) {}

    private Pages() {}

    public static Variable join(List<Page> pages) throws BadFileException {
        Description first = pages.getFirst().picture.description();
        boolean oneCoding = pages.stream()
                .allMatch(page -> page.picture.description().coding().equals(first.coding()));
        for (Page page : pages) {
            Description own = page.picture.description();
            if (!own.shape().equals(first.shape()) || own.type() != first.type()) {
                throw new BadFileException(page.name + " is " + size(own) + ", but the first page is " + size(first));
            }
            if (!oneCoding && own.type().isComplex()) {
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
        Description joined = new Description(
                "",
                shape,
                first.type(),
                first.coding(),
                joined(
                        pages.stream()
                                .map(page -> page.picture.description().metadata())
                                .toList(),
                        picture.size(2)));
        Set<Meaning> seen = EnumSet.noneOf(Meaning.class);
        List<String> warnings = new ArrayList<>();
        for (Page page : pages) {
            seen.addAll(Meaning.in(page.picture.description().with(Coding.PLAIN)));
            warnings.addAll(page.picture.warnings());
        }
        warnings.addAll(Meaning.lost("the pages differ, so their stack", seen, Meaning.in(joined)));
        return Variable.loaded(oneCoding ? joined : joined.masked(), target -> {
                    Grid grid = target.allocate();
                    for (int k = 0; k < pages.size(); k++) {
                        Grid page = grid.picture(k);
                        try {
                            Variable own = pages.get(k).picture;
                            (oneCoding
                                            ? own
                                            : own.hiding(Collections.nCopies(
                                                    picture.size(2),
                                                    own.description().coding())))
                                    .load(() -> page);
                        } catch (IOException e) {
                            throw BadFileException.naming(pages.get(k).name, e);
                        }
                    }
                })
                .warning(warnings);
    }

    /**
     * Returns what all pages have in common. Pictures of one scene, one for each band or date, become its bands, and so
     * do pictures with gains.
     */
    private static Metadata joined(List<Metadata> pages, int bands) {
        Metadata first = pages.getFirst();
        Map<String, String> fields = new LinkedHashMap<>(first.fields());
        Map<String, Attribute> tags = new LinkedHashMap<>(first.tiffTags());
        tags.keySet().removeAll(List.of(Metadata.GDAL_METADATA, Metadata.DESCRIPTION));
        for (Metadata page : pages) {
            fields.entrySet().retainAll(page.fields().entrySet());
            tags.entrySet().retainAll(page.tiffTags().entrySet());
        }
        Optional<Georeference> map = Georeference.of(first.fields());
        boolean oneMap = map.isPresent()
                && pages.stream()
                        .allMatch(page -> Georeference.of(page.fields()).equals(map));
        Metadata common = oneMap
                ? new Metadata(Metadata.Axes.BANDS, fields, tags, Annotations.NONE)
                : new Metadata(Metadata.Axes.PAGES, fields, tags, Annotations.NONE).unplaced();
        if (!oneMap && pages.stream().noneMatch(page -> page.fields().containsKey(Metadata.GAINS))) {
            return common;
        }
        for (String key : Metadata.PER_BAND) {
            List<List<String>> lists = pages.stream()
                    .map(page -> Metadata.items(page.fields(), key))
                    .toList();
            // As bands, the pages run faster than their colours.
            common = common.with(
                    key,
                    Metadata.perBand(
                                    key,
                                    pages.size() * bands,
                                    band -> lists.get(band % pages.size()).stream()
                                            .skip(band / pages.size())
                                            .findFirst()
                                            .orElse(null))
                            .orElse(null));
        }
        return new Metadata(Metadata.Axes.BANDS, common.fields(), common.tiffTags(), Annotations.NONE);
    }

    private static String size(Description page) {
        return page.shape().size(0) + "x" + page.shape().size(1) + "x"
                + page.shape().size(2) + " " + page.type();
    }
}
