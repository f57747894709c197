package dev.starq.io.internal.archive;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import dev.starq.codec.Cells;
import dev.starq.codec.DamagedStreamException;
import dev.starq.codec.Prediction;
import dev.starq.codec.Scheme;
import dev.starq.codec.TubeTransform;
import dev.starq.formats.array.ModeOrder;
import dev.starq.formats.array.Shape;
import dev.starq.formats.description.Description;
import dev.starq.formats.file.Claims;
import dev.starq.io.internal.block.SerialMemory;
import dev.starq.io.internal.block.Tiling;
import dev.starq.io.internal.cells.Units;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import java.util.zip.CRC32C;

/**
 * The entry that holds all that an archive of the wavelet codec must have, as docs/wavelet.md specifies it. An array of its own for
 * each would take 250 bytes, and whole files can be smaller than that.
 */
final class WaveletEntry {
    static final String NAME = "wavelet";

    private static final int LIFTED = 1, WHOLE = 2, SINGLE = 4, BY_ROWS = 8;

    /** The length of the header and its checksum come first. */
    private static final int START = 2 * Integer.BYTES;

    private static final ValueLayout.OfInt WORD = ValueLayout.JAVA_INT_UNALIGNED.withOrder(ByteOrder.LITTLE_ENDIAN);
    private static final List<Prediction> PREDICTIONS = List.of(Prediction.values());

    private WaveletEntry() {}

    /** Comes last, since it lists the other entries. */
    static void write(Archive archive, StoredTiles body, ZipWriter zip) throws IOException {
        Scheme scheme = body.scheme();
        Shape shape = archive.description().shape();
        CellErrors errors = Objects.requireNonNull(archive.errors().cells());
        Fields.Writer out = new Fields.Writer().text(zip.namesAfterFirst()).count(shape.axes());
        shape.sizes().forEach(out::count);
        out.count(archive.modes().axis())
                .text(archive.description().type().toString())
                .text(body.transform());
        out.numbers(archive.errors().relative(), errors.rmse(), errors.largest(), errors.worstSliceError())
                .count(errors.worstSlice());
        out.count((scheme.tubes().isLifted() ? LIFTED : 0)
                | (scheme.cells().whole() ? WHOLE : 0)
                | (body.holdsInSingle() ? SINGLE : 0)
                | (body.tiling().byRows() ? BY_ROWS : 0));
        out.numbers(
                body.units().scale(),
                body.units().offset(),
                scheme.cells().least(),
                scheme.cells().most(),
                scheme.step(),
                scheme.width());
        out.count(PREDICTIONS.indexOf(scheme.prediction()))
                .count(scheme.slices())
                .count(scheme.tubes().directions())
                .bytes(scheme.tubes().stored());
        out.count(body.tiling().width())
                .count(body.tiling().tubes() / body.tiling().width());
        body.tiles().forEach(tile -> out.count(tile.memory().byteSize()));
        byte[] header = out.toByteArray();
        ByteBuffer start = ByteBuffer.allocate(START + header.length)
                .order(ByteOrder.LITTLE_ENDIAN)
                .putInt(header.length)
                .putInt(checksum(header))
                .put(header);
        zip.plain(
                NAME,
                Stream.concat(
                                Stream.of(MemorySegment.ofArray(start.array())),
                                body.tiles().stream().map(SerialMemory::memory))
                        .toList());
    }

    static Archive read(ZipReader zip, BiFunction<Shape, Integer, ModeOrder> folding) throws IOException {
        MemorySegment entry = zip.plain(NAME);
        DamagedStreamException.unless(entry.byteSize() >= START, "its header ends early");
        long length = Integer.toUnsignedLong(entry.get(WORD, 0));
        DamagedStreamException.unless(START + length <= entry.byteSize(), "its header ends early");
        Claims.requireHeapArray("the header", (double) length);
        byte[] header = entry.asSlice(START, length).toArray(JAVA_BYTE);
        DamagedStreamException.unless(
                checksum(header) == entry.get(WORD, Integer.BYTES), "the checksum of its header does not match");
        Fields.Reader in = new Fields.Reader(ByteBuffer.wrap(header));
        String others = in.text();
        if (!others.isEmpty()) {
            zip.requireAll(others);
        }
        long[] sizes = new long[in.count(0, Shape.MAX_AXES)];
        Arrays.setAll(sizes, _ -> in.count(1, Integer.MAX_VALUE));
        Shape shape = Shape.claimed(sizes);
        ModeOrder modes = folding.apply(shape, in.count(0, Shape.MAX_AXES));
        Description description = StoredDescription.read(zip, shape, in.text());
        DamagedStreamException.unless(!description.type().isComplex(), "its type is complex");
        String transform = in.text();
        double relative = in.number();
        Errors errors = new Errors(
                relative,
                relative,
                0,
                new CellErrors(in.number(), in.number(), in.number(), in.count(0, Integer.MAX_VALUE)));
        return Archive.completed(
                zip, description, modes, tiles(in, shape, modes, transform, entry.asSlice(START + length)), errors);
    }

    private static StoredTiles tiles(
            Fields.Reader in, Shape shape, ModeOrder modes, String transform, MemorySegment bytes) throws IOException {
        Shape folded = modes.folded(shape);
        int n3 = folded.size(2), flags = in.count(0, LIFTED | WHOLE | SINGLE | BY_ROWS);
        Units units = new Units(in.number(), in.number());
        Cells cells = new Cells(in.number(), in.number(), (flags & WHOLE) != 0);
        double step = in.number(), width = in.number();
        Prediction prediction = PREDICTIONS.get(in.count(0, PREDICTIONS.size() - 1));
        int slices = in.count(1, n3), directions = in.count(0, Math.min(n3, StoredTiles.MAX_DIRECTIONS));
        Claims.requireHeap("the transform", (directions == 0 ? 0 : 160.0 + 16.0 * directions) * n3);
        TubeTransform tubes = TubeTransform.of(modes.tubeAxes(shape), directions, (flags & LIFTED) != 0, in.bytes());
        boolean byRows = (flags & BY_ROWS) != 0;
        int most = StoredTiles.maxTubes(n3), line = folded.size(byRows ? 1 : 0), lines = folded.size(byRows ? 0 : 1);
        int rows = in.count(1, Math.min(most, line)), columns = in.count(1, Math.min(most / rows, lines));
        long count = (long) Math.ceilDiv(line, rows) * Math.ceilDiv(lines, columns), at = 0;
        List<SerialMemory> tiles = new ArrayList<>();
        while (tiles.size() < count) {
            int length = in.count(1, Math.clamp(bytes.byteSize() - at, 0, Integer.MAX_VALUE));
            tiles.add(new SerialMemory(bytes.asSlice(at, length)));
            at += length;
        }
        DamagedStreamException.unless(at == bytes.byteSize() && !in.in().hasRemaining(), "bytes are left over");
        return new StoredTiles(
                new Scheme(cells, tubes, slices, step, width, prediction),
                transform,
                units,
                (flags & SINGLE) != 0,
                Tiling.ofRectangles(folded.size(0), folded.size(1), byRows, rows, columns),
                tiles);
    }

    private static int checksum(byte[] bytes) {
        CRC32C crc = new CRC32C();
        crc.update(bytes);
        return (int) crc.getValue();
    }
}
