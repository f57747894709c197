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
import dev.starq.formats.description.Meaning;
import dev.starq.formats.description.Metadata;
import dev.starq.formats.file.BadFileException;
import dev.starq.formats.storage.RawOutput;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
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

    private final Set<Meaning> kept = EnumSet.of(Meaning.NODATA, Meaning.UNITS);

    private NetCdfWriter(Description description) {
        this.description = description;
        metadata = description.metadata();
        attributes = new LinkedHashMap<>(metadata.annotations().attributes());
    }

    public static RawOutput plan(Description description) throws BadFileException {
        if (description.type().isComplex()) {
            throw new BadFileException("NetCDF cannot hold complex numbers; write .npy, .mat, .tif or ENVI");
        }
        NumberType type = storedType(description);
        RawOutput narrow = new NetCdfWriter(description).plan(type);
        boolean marked = !Double.isNaN(description.coding().nodata());
        if (type.hasNan()
                || type == NumberType.UINT8
                || description.type() == NumberType.BOOL
                || type.bytes() > description.type().bytes()
                || (marked && type != NumberType.UINT32)) {
            return narrow;
        }
        // Without a fill value, readers mask the default one. GDAL takes 32-bit integers for signed in any case.
        RawOutput wider = new NetCdfWriter(description)
                .plan(type.bytes() == Integer.BYTES ? NumberType.FLOAT64 : NumberType.INT32);
        RawOutput.Reserved reserved = type == NumberType.UINT32
                ? new RawOutput.Reserved(Integer.MIN_VALUE, Integer.MIN_VALUE, wider)
                : new RawOutput.Reserved(
                        -1, type.bytes() == Integer.BYTES ? -Integer.MAX_VALUE : -Short.MAX_VALUE, wider);
        return new RawOutput(
                narrow.raster(), narrow.prefix(), narrow.padding(), narrow.header(), narrow.kept(), reserved);
    }

    private RawOutput plan(NumberType type) {
        Shape shape = description.shape();
        List<String> names = metadata.annotations().dimensions();
        List<Integer> axes = IntStream.range(0, shape.axes()).boxed().toList();
        Optional<Georeference> map = Georeference.of(metadata.fields()).filter(_ -> shape.axes() >= 2);
        if (names.size() == shape.axes() && !names.isEmpty()) {
            companions.addAll(metadata.annotations().companions());
            kept.addAll(Meaning.in(description));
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
                kept.add(Meaning.GRID);
                if (map.get().hasSystem()) {
                    kept.add(Meaning.SYSTEM);
                }
            } else {
                // Under the names of a map, GDAL would turn the array.
                names = Stream.concat(Stream.of("row", "column"), names.stream().skip(2))
                        .limit(shape.axes())
                        .toList();
            }
            addBands(names);
        }

        List<Companion> variables =
                new ArrayList<>(companions.stream().map(NetCdfWriter::storable).toList());
        variables.add(array(
                axes.stream().map(names::get).toList(),
                new Shape(axes.stream().map(shape::size).toList()),
                type));
        Map<String, Attribute> globals =
                new LinkedHashMap<>(metadata.annotations().globals());
        // CF demands the name of a projection, which a code alone does not tell.
        if (globals.isEmpty()
                && companions.stream()
                        .noneMatch(companion -> companion.name().equals(GridMapping.NAME)
                                && !companion.attributes().containsKey("grid_mapping_name"))) {
            globals.put("Conventions", Attribute.of("CF-1.7"));
        }
        Raster raster = new Raster(
                shape,
                type,
                BIG_ENDIAN,
                axes.reversed().stream().mapToInt(Integer::intValue).toArray());
        return new RawOutput(
                raster, HeaderWriter.bytes(VERSION, legal(globals), variables), (int) (-raster.bytes() & 3), kept);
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
                if (key.equals("wavelength")) {
                    kept.add(Meaning.WAVELENGTHS);
                }
            }
        }
        if (!added.isEmpty()) {
            attributes.put("coordinates", Attribute.of(String.join(" ", added)));
        }
        Optional.ofNullable(metadata.fields().get(Metadata.UNITS))
                .ifPresent(units -> attributes.putIfAbsent("units", Attribute.of(units)));
    }

    /** Gives the array the gain and the offset of its bands, which NetCDF can do only if all have the same. */
    private void addGains(Map<String, Attribute> all) {
        double[] gains = distinct(Metadata.GAINS), offsets = distinct(Metadata.OFFSETS);
        double gain = gains.length == 0 ? 1 : gains[0], offset = offsets.length == 0 ? 0 : offsets[0];
        if (gains.length <= 1
                && offsets.length <= 1
                && Double.isFinite(gain + offset)
                && gain != 0
                && (gain != 1 || offset != 0)) {
            all.put("scale_factor", Attribute.of(NumberType.FLOAT64, gain));
            all.put("add_offset", Attribute.of(NumberType.FLOAT64, offset));
            kept.add(Meaning.GAINS);
        }
    }

    private double[] distinct(String key) {
        return Metadata.items(metadata.fields(), key).stream()
                .mapToDouble(Attribute::parse)
                .distinct()
                .toArray();
    }

    private static NumberType storedType(Description description) {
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
        addGains(all);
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
