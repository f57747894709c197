package dev.starq.formats.storage;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starq.formats.description.Attribute;
import dev.starq.formats.description.Coding;
import dev.starq.formats.description.Description;
import dev.starq.formats.description.Georeference;
import dev.starq.formats.description.Metadata;
import dev.starq.formats.description.Wkt;
import dev.starq.formats.file.Folder;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * What GDAL and GIS programs keep beside an image: {@code NAME.aux.xml}, which outranks the image, and a world file,
 * which places one that has no grid of its own.
 *
 * @param description that of the image, with what the sidecars say
 * @param codings one for each band if their nodata values differ, and otherwise none
 */
public record GdalSidecar(Description description, List<Coding> codings, List<String> warnings) {
    private static final Pattern BAND =
            Pattern.compile("(?s)<PAMRasterBand[^>]*\\bband=\"(\\d{1,9})\"[^>]*(?<!/)>(.*?)</PAMRasterBand>");
    private static final int MAX_BYTES = 1 << 24;

    /** Returns the variable of a local file with what its sidecars say. */
    public static Variable apply(Path file, Variable variable) throws IOException {
        GdalSidecar sidecar = read(Folder.around(file), String.valueOf(file.getFileName()), variable.description());
        Variable described =
                new Variable(sidecar.description, variable.source(), variable.warnings()).warning(sidecar.warnings);
        return sidecar.codings.isEmpty() ? described : described.hiding(sidecar.codings);
    }

    public static GdalSidecar read(Folder folder, String name, Description own) throws IOException {
        String xml = text(folder, name + ".aux.xml"), whole = BAND.matcher(xml).replaceAll("");
        Map<Integer, String> bands = new HashMap<>();
        BAND.matcher(xml).results().forEach(band -> bands.put(Integer.parseInt(band.group(1)) - 1, band.group(2)));
        int count = own.shape().size(own.metadata().bandAxis());
        Metadata metadata = withBands(placed(own.metadata(), whole, folder, name), bands, count);
        List<String> warnings = whole.contains("<GCP ")
                ? List.of("the control points in " + name + ".aux.xml are not kept")
                : List.of();
        if (!xml.contains("<NoDataValue")) {
            return new GdalSidecar(own.with(metadata), List.of(), warnings);
        }
        List<Coding> codings = IntStream.range(0, count)
                .mapToObj(band -> element(bands.getOrDefault(band, ""), "NoDataValue")
                        .map(value -> Coding.PLAIN.withNodata(Attribute.parse(value), own.type(), true))
                        .orElse(withoutMask(own.coding())))
                .toList();
        if (codings.stream().distinct().count() > 1 && !own.type().isComplex()) {
            return new GdalSidecar(own.with(metadata), codings, warnings);
        }
        Coding all = codings.getFirst();
        return new GdalSidecar(
                own.with(own.coding().masked() ? all.withMask() : all)
                        .with(metadata.with(Description.IGNORE_VALUE, Attribute.spell(all.nodata()))),
                List.of(),
                warnings);
    }

    private static Coding withoutMask(Coding coding) {
        return new Coding(
                coding.nodata(),
                coding.others(),
                coding.nearly(),
                coding.least(),
                coding.most(),
                coding.scale(),
                coding.offset(),
                false);
    }

    private static Metadata placed(Metadata metadata, String xml, Folder folder, String name) throws IOException {
        String wkt = element(xml.replaceAll("(?s)<GCPList.*</GCPList>", ""), "SRS")
                .orElse("")
                .replace("&quot;", "\"")
                .replace("&amp;", "&");
        Optional<Georeference> given = element(xml, "GeoTransform").flatMap(six -> Georeference.ofGrid(numbers(six))),
                own = Georeference.of(metadata.fields());
        if (given.isEmpty() && own.isEmpty()) {
            given = worldFile(folder, name);
        }
        if (wkt.isEmpty()) {
            return given.map(metadata::on).orElse(metadata);
        }
        return given.or(() -> own)
                .map(grid -> metadata.on(grid.in(Wkt.code(wkt), wkt, false)))
                .orElse(metadata.with("coordinate system string", "{" + wkt + "}"));
    }

    /** A world file has its six numbers by columns, and places the centre of the first cell. */
    private static Optional<Georeference> worldFile(Folder folder, String name) throws IOException {
        int dot = name.lastIndexOf('.');
        String ending = name.substring(dot + 1).toLowerCase(Locale.ROOT);
        for (String own : dot < 0 || ending.isEmpty()
                ? List.<String>of()
                : List.of("" + ending.charAt(0) + ending.charAt(ending.length() - 1) + "w", ending + "w", "wld")) {
            for (String spelled : List.of(own, own.toUpperCase(Locale.ROOT))) {
                double[] w = numbers(
                        text(folder, name.substring(0, dot + 1) + spelled).replace(',', '.'));
                if (w.length >= 6) {
                    return Georeference.ofGrid(w[4], w[0], w[2], w[5], w[1], w[3])
                            .map(grid -> grid.moved(-0.5, -0.5));
                }
            }
        }
        return Optional.empty();
    }

    private static Metadata withBands(Metadata metadata, Map<Integer, String> bands, int count) {
        for (Map.Entry<String, String> kind : new TreeMap<>(Map.of(
                        Metadata.GAINS,
                        "Scale",
                        Metadata.OFFSETS,
                        "Offset",
                        Metadata.BAND_NAMES,
                        "Description",
                        Metadata.ALPHA,
                        "ColorInterp"))
                .entrySet()) {
            List<String> own = Metadata.items(metadata.fields(), kind.getKey());
            IntFunction<Optional<String>> given = band -> element(bands.getOrDefault(band, ""), kind.getValue())
                    .map(text -> !kind.getKey().equals(Metadata.ALPHA) ? text : text.equals("Alpha") ? "2" : null);
            if (bands.keySet().stream().anyMatch(band -> given.apply(band).isPresent())) {
                metadata = metadata.with(
                        kind.getKey(),
                        Metadata.perBand(
                                        kind.getKey(),
                                        count,
                                        band -> given.apply(band).orElse(band < own.size() ? own.get(band) : null))
                                .orElse(null));
            }
        }
        return metadata;
    }

    private static Optional<String> element(String xml, String name) {
        return Pattern.compile("<" + name + "(?: [^>]*)?>([^<]*)<")
                .matcher(xml)
                .results()
                .map(found -> found.group(1).strip())
                .findFirst();
    }

    private static double[] numbers(String text) {
        return Arrays.stream(text.replace('\ufeff', ' ').strip().split("[\\s,]+", -1))
                .mapToDouble(Attribute::parse)
                .toArray();
    }

    /** Returns the text of a file; empty if there is no such file. */
    private static String text(Folder folder, String name) throws IOException {
        if (!folder.isFile(name)) {
            return "";
        }
        try (InputStream in = folder.open(name)) {
            return new String(in.readNBytes(MAX_BYTES), UTF_8);
        }
    }
}
