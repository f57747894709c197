package dev.starq.formats.cf;

import dev.starq.formats.description.Annotations;
import dev.starq.formats.description.Attribute;
import dev.starq.formats.description.Companion;
import dev.starq.formats.description.Metadata;
import dev.starq.formats.file.BadFileException;
import dev.starq.formats.storage.Variable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Gathers the coordinates and the map projection of a variable, and finds its map and its wavelengths in them. */
public final class Scene {

    /** Larger coordinates would weigh on the heap and on an archive. */
    private static final int MAX_COMPANION = 1 << 22;

    private static final List<String> REFERENCES =
            List.of("coordinates", "grid_mapping", "bounds", "climatology", "formula_terms");

    /** The variables that these attributes name are as large as the array, and stay behind. */
    private static final List<String> LEFT_BEHIND = List.of("ancillary_variables", "cell_measures");

    private static final Pattern X =
            Pattern.compile("(?i)x|lon(gitude)?|easting|projection_x_coordinate|degrees?_?e(ast)?");
    private static final Pattern Y =
            Pattern.compile("(?i)y|lat(itude)?|northing|projection_y_coordinate|degrees?_?n(orth)?");

    private final Field field;
    private final Field.Neighbours neighbours;
    private final Map<String, Companion> companions = new LinkedHashMap<>();
    private final Set<String> sought = new HashSet<>();
    private final List<String> warnings;

    private Scene(Field field, Field.Neighbours neighbours, List<String> warnings) {
        this.field = field;
        this.neighbours = neighbours;
        this.warnings = new ArrayList<>(warnings);
    }

    public static Variable describe(
            Variable variable, Field field, Map<String, Attribute> globals, Field.Neighbours neighbours)
            throws IOException {
        Scene scene = new Scene(field, neighbours, variable.warnings());
        scene.sought.add(field.name().substring(field.name().lastIndexOf('/') + 1));
        for (String dimension : field.dimensions()) {
            scene.gather(dimension);
        }
        scene.gatherNamedIn(field.attributes());
        for (String key : LEFT_BEHIND) {
            if (!Attribute.text(field.attributes(), key).isBlank()) {
                scene.warnings.add("the " + key + " '" + Attribute.text(field.attributes(), key) + "' are not kept");
            }
        }
        Annotations annotations = new Annotations(
                field.dimensions(),
                variable.description().metadata().annotations().attributes(),
                globals,
                List.copyOf(scene.companions.values()));
        return new Variable(
                variable.description().with(scene.metadata(annotations)), variable.source(), scene.warnings);
    }

    private void gatherNamedIn(Map<String, Attribute> attributes) throws IOException {
        for (String key : REFERENCES) {
            // In a formula, the word before a colon is a term, and no variable.
            String names = Attribute.text(attributes, key).replaceAll(key.equals("formula_terms") ? "\\S+:" : "^$", "");
            for (String name : names.split("[\\s:]+", -1)) {
                gather(name);
            }
        }
    }

    private void gather(String name) throws IOException {
        if (name.isEmpty() || sought.size() > 100 || !sought.add(name)) {
            return;
        }
        try {
            Field found = neighbours.find(name).orElse(null);
            if (found == null
                    || found.type().isComplex()
                    || found.dimensions().size() != found.shape().axes()) {
                return;
            }
            if (found.shape().count() > MAX_COMPANION) {
                throw new BadFileException("it has over " + MAX_COMPANION + " numbers");
            }
            companions.put(name, fitted(found.companion()));
            gatherNamedIn(found.attributes());
        } catch (BadFileException e) {
            warnings.add("the coordinates '" + name + "' are not kept: " + e.getMessage());
        }
    }

    /** Along an unlimited dimension, variables may have been written to different lengths. */
    private Companion fitted(Companion companion) throws BadFileException {
        for (int axis = 0; axis < companion.dimensions().size(); axis++) {
            int own = field.dimensions().indexOf(companion.dimensions().get(axis));
            if (own >= 0 && companion.shape().size(axis) < field.shape().size(own)) {
                throw new BadFileException("they are shorter than the variable");
            }
            if (own >= 0 && companion.shape().size(axis) > field.shape().size(own)) {
                companion = companion.cut(
                        companion.dimensions().get(axis), 0, field.shape().size(own));
            }
        }
        return companion;
    }

    private Metadata metadata(Annotations annotations) {
        int axes = field.dimensions().size();
        boolean mapLast = axes > 2 && is(Y, axes - 2) && is(X, axes - 1);
        int row = mapLast ? axes - 2 : 0, band = mapLast ? 0 : 2;
        Map<String, String> fields = new LinkedHashMap<>();
        if (axes >= 2 && is(Y, row) && is(X, row + 1)) {
            GridMapping.read(
                            coordinates(row),
                            coordinates(row + 1),
                            companions.get(Attribute.text(field.attributes(), "grid_mapping")
                                    .replaceFirst("(?s):.*", "")))
                    .ifPresent(map -> fields.putAll(map.fields()));
        }
        for (Companion companion : companions.values()) {
            String name = companion.name().toLowerCase(Locale.ROOT).replaceFirst("^wavelengths$", "wavelength");
            if (axes == 3
                    && companion.dimensions().equals(List.of(field.dimensions().get(band)))
                    && List.of("wavelength", "fwhm").contains(name)) {
                fields.put(
                        name,
                        Metadata.list(Arrays.stream(companion.unpacked())
                                .mapToObj(Attribute::spell)
                                .toList()));
                putText(fields, "wavelength units", companion.attributes(), "units");
            }
        }
        putText(fields, Metadata.UNITS, field.attributes(), "units");
        return new Metadata(mapLast ? Metadata.Axes.MAP_LAST : Metadata.Axes.BANDS, fields, Map.of(), annotations);
    }

    private static void putText(
            Map<String, String> fields, String key, Map<String, Attribute> attributes, String name) {
        String text =
                Attribute.text(attributes, name).replaceAll("[{}\\s]+", " ").strip();
        if (!text.isEmpty()) {
            fields.put(key, text);
        }
    }

    private boolean is(Pattern direction, int axis) {
        Companion own = coordinates(axis);
        return Stream.concat(
                        Stream.of(field.dimensions().get(axis)),
                        own == null
                                ? Stream.of()
                                : Stream.of("axis", "standard_name", "units")
                                        .map(key -> Attribute.text(own.attributes(), key)))
                .anyMatch(direction.asMatchPredicate());
    }

    private @Nullable Companion coordinates(int axis) {
        Companion found = companions.get(field.dimensions().get(axis));
        return found != null && found.dimensions().equals(List.of(found.name())) ? found : null;
    }
}
