package dev.starq.formats.netcdf;

import static java.nio.ByteOrder.BIG_ENDIAN;

import dev.starq.formats.array.NumberType;
import dev.starq.formats.array.Raster;
import dev.starq.formats.cf.Conventions;
import dev.starq.formats.cf.Field;
import dev.starq.formats.cf.Scene;
import dev.starq.formats.file.BadFileException;
import dev.starq.formats.file.FileBytes;
import dev.starq.formats.storage.ChunkedArray;
import dev.starq.formats.storage.Contents;
import dev.starq.formats.storage.Probe;
import dev.starq.formats.storage.RawArray;
import dev.starq.formats.storage.Variable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/** The numeric variables of a classic NetCDF file. */
public final class NetCdf {

    private final Path path;
    private final long size;
    private final Header header;

    private NetCdf(Path path, long size, Header header) {
        this.path = path;
        this.size = size;
        this.header = header;
    }

    public static Optional<Contents> open(Probe file) throws IOException {
        if (!Header.matches(file.start())) {
            return Optional.empty();
        }
        try (FileChannel channel = FileChannel.open(file.path())) {
            NetCdf reader = new NetCdf(file.path(), channel.size(), Header.read(FileBytes.of(channel)));
            List<Contents.Entry> entries = reader.header.items.values().stream()
                    .filter(item -> item.type() != null)
                    .map(reader::field)
                    .map(field -> new Contents.Entry(
                            field.name(), field.shape(), field.type(), false, () -> reader.variable(field)))
                    .toList();
            return Optional.of(new Contents("NetCDF-3", entries, List.of(file.path()), Map.of()));
        }
    }

    private Variable variable(Field field) throws IOException {
        return Scene.describe(Conventions.ofNetCdf(field, true), field, header.globals, name -> {
            Header.Item item = header.items.get(name);
            return item == null
                    ? Optional.empty()
                    : Optional.of(
                            item.type() == null ? Field.ofText(name, item.shape(), item.attributes()) : field(item));
        });
    }

    private Field field(Header.Item item) {
        return new Field(
                item.name(),
                item.shape(),
                Objects.requireNonNullElse(item.type(), NumberType.INT8),
                item.dimensions(),
                item.attributes(),
                type -> numbers(item, type));
    }

    private Variable.Source numbers(Header.Item item, NumberType type) throws BadFileException {
        Raster raster = Raster.of(item.shape(), type, BIG_ENDIAN, false);
        long step = header.recordBytes(),
                gaps =
                        item.records()
                                ? Math.multiplyExact(
                                        step - item.bytesPerRecord(),
                                        Math.max(0, item.shape().size(0) - 1L))
                                : 0;
        raster.requireBytes(item.start() < 0 ? 0 : size - item.start() - gaps, "the variable " + item.name());
        return gaps == 0
                ? new RawArray(raster, item.start()).in(path)
                : new ChunkedArray(
                        path,
                        item.shape(),
                        raster.resized(item.shape().with(0, 1)),
                        1,
                        record -> item.start() + record * step);
    }
}
