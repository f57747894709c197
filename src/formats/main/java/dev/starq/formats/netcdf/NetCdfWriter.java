package dev.starq.formats.netcdf;

import static java.nio.ByteOrder.BIG_ENDIAN;

import dev.starq.formats.array.NumberType;
import dev.starq.formats.array.Raster;
import dev.starq.formats.array.Shape;
import dev.starq.formats.cf.Conventions;
import dev.starq.formats.cf.GridMapping;
import dev.starq.formats.description.Attribute;
import dev.starq.formats.description.Companion;
import dev.starq.formats.description.Description;
import dev.starq.formats.description.Georeference;
import dev.starq.formats.description.Metadata;
import dev.starq.formats.file.BadFileException;
import dev.starq.formats.storage.RawOutput;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Lays out a NetCDF file with 64-bit offsets, which every reader knows. The array comes last, where it may have any size. A
 * picture with a map is written as bands x rows x columns, as GDAL expects; anything else keeps its axes.
 */
public final class NetCdfWriter {

    private static final int VERSION = 2;

    private final Description description;
    private final Metadata metadata;
    private final Map<String, Attribute> attributes;
    private final List<Companion> companions = new ArrayList<>();

    private NetCdfWriter(Description description) {
        this.description = description;
        metadata = description.metadata();
        attributes = new LinkedHashMap<>(metadata.annotations().attributes());
    }

    public static RawOutput plan(Description description) throws BadFileException {
        if (description.type().isComplex()) {
            throw new BadFileException("NetCDF cannot hold complex numbers; write .npy, .mat, .tif or ENVI");
        }
        return new NetCdfWriter(description).plan();
    }

    private RawOutput plan() {
        Shape shape = description.shape();
        List<String> names = metadata.annotations().dimensions();
        List<Integer> axes = IntStream.range(0, shape.axes()).boxed().toList();
        Optional<Georeference> map = Georeference.of(metadata.fields()).filter(_ -> shape.axes() >= 2);
        if (names.size() == shape.axes() && !names.isEmpty()) {
            companions.addAll(metadata.annotations().companions());
        } else {
            names = axes.stream()
                    .map(axis -> axis > 2
                            ? "dim_" + axis
                            : List.of("y", "x", metadata.axes() == Metadata.Axes.PAGES ? "page" : "band")
                                    .get(axis))
                    .toList();
            if (map.isPresent()) {
                axes = Stream.concat(axes.stream().skip(2), Stream.of(0, 1)).toList();
                companions.addAll(GridMapping.write(map.get(), shape.size(0), shape.size(1)));
                attributes.put("grid_mapping", Attribute.of(GridMapping.NAME));
            } else {
                // Under the names of a map, GDAL would turn the array.
                names = Stream.concat(Stream.of("row", "column"), names.stream().skip(2))
                        .limit(shape.axes())
                        .toList();
            }
            addBands(names);
        }
        NumberType type = storedType();
        List<Companion> variables =
                new ArrayList<>(companions.stream().map(NetCdfWriter::storable).toList());
        variables.add(array(
                axes.stream().map(names::get).toList(),
                new Shape(axes.stream().map(shape::size).toList()),
                type));
        Map<String, Attribute> globals =
                new LinkedHashMap<>(metadata.annotations().globals());
        if (globals.isEmpty()) {
            globals.put("Conventions", Attribute.of("CF-1.7"));
        }
        Raster raster = new Raster(
                shape,
                type,
                BIG_ENDIAN,
                axes.reversed().stream().mapToInt(Integer::intValue).toArray());
        return new RawOutput(
                raster,
                HeaderWriter.bytes(VERSION, legal(globals), variables),
                (int) (-raster.bytes() & 3),
                metadata.isMapOnlyInTiffTags()
                        ? List.of("NetCDF cannot keep all of this georeferencing; write a .tif")
                        : List.of());
    }

    private void addBands(List<String> names) {
        List<String> added = new ArrayList<>();
        for (String key : List.of("wavelength", "fwhm")) {
            double[] values = Metadata.items(metadata.fields(), key).stream()
                    .mapToDouble(Attribute::parse)
                    .toArray();
            String units = metadata.fields().get("wavelength units");
            if (names.size() > 2 && values.length == description.shape().size(2)) {
                companions.add(new Companion(
                        key,
                        List.of(names.get(2)),
                        Shape.of(values.length),
                        NumberType.FLOAT64,
                        values,
                        units == null ? Map.of() : Map.of("units", Attribute.of(units))));
                added.add(key);
            }
        }
        if (!added.isEmpty()) {
            attributes.put("coordinates", Attribute.of(String.join(" ", added)));
        }
        Optional.ofNullable(metadata.fields().get(Metadata.UNITS))
                .ifPresent(units -> attributes.putIfAbsent("units", Attribute.of(units)));
    }

    private NumberType storedType() {
        NumberType type = description.type();
        // Without a fill value, readers take -127 for one.
        if (type == NumberType.INT8 && Double.isNaN(description.coding().nodata())) {
            return NumberType.INT16;
        }
        return type.isUnsigned() && type.bytes() < 8 && type != NumberType.BOOL
                ? type
                : HeaderWriter.storable(VERSION, type);
    }

    /** This version has no unsigned types. A signed one holds the same bits, and an attribute says so. */
    private Companion array(List<String> names, Shape shape, NumberType type) {
        NumberType declared =
                type.isUnsigned() ? NumberType.ofCode("i" + type.bytes()).orElseThrow() : type;
        Map<String, Attribute> all = Conventions.attributes(attributes, description.coding(), type);
        if (type != declared) {
            all.replaceAll((_, value) -> value.type() == type
                    ? Attribute.of(declared, declared.decode(ByteBuffer.wrap(type.encode(value.toArray(), BIG_ENDIAN))))
                    : value);
            all.put(Conventions.UNSIGNED, Attribute.of("true"));
        }
        all.computeIfPresent("coordinates", (_, list) -> {
            String kept = Arrays.stream(list.text().split("\\s+", -1))
                    .filter(this::isTaken)
                    .collect(Collectors.joining(" "));
            return kept.isEmpty() ? null : Attribute.of(kept);
        });
        String name =
                legal(description.name().isEmpty() ? "data" : description.name().replaceFirst(".*/", ""));
        while (isTaken(name)) {
            name += "_";
        }
        return new Companion(
                name, names.stream().map(NetCdfWriter::legal).toList(), shape, declared, new double[0], legal(all));
    }

    private boolean isTaken(String name) {
        return companions.stream().anyMatch(companion -> companion.name().equals(name));
    }

    private static Companion storable(Companion companion) {
        return new Companion(
                legal(companion.name()),
                companion.dimensions().stream().map(NetCdfWriter::legal).toList(),
                companion.shape(),
                HeaderWriter.storable(VERSION, companion.type()),
                companion.values(),
                legal(companion.attributes()));
    }

    private static Map<String, Attribute> legal(Map<String, Attribute> attributes) {
        Map<String, Attribute> renamed = new LinkedHashMap<>();
        attributes.forEach((name, value) -> renamed.put(legal(name), value));
        return renamed;
    }

    /** HDF5 and MATLAB allow names that NetCDF does not. */
    private static String legal(String name) {
        return name.replaceAll("^$|^[\\p{Punct} ]|[/\\p{Cntrl}]| $", "_");
    }
}
