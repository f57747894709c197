package dev.starq.formats.hdf5;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import dev.starq.formats.file.BadFileException;
import dev.starq.formats.storage.Decompressor;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The filters that the chunks of a dataset went through, and their undoing. */
record Filters(List<Filter> steps) {

    record Filter(int id, List<Long> values) {
        int value(int index) {
            return index < values.size() ? Math.clamp(values.get(index), 0, Integer.MAX_VALUE) : 0;
        }
    }

    private static final int DEFLATE = 1,
            SHUFFLE = 2,
            FLETCHER = 3,
            LZF = 32000,
            LZ4 = 32004,
            BIT_SHUFFLE = 32008,
            ZSTD = 32015;
    private static final Set<Integer> READ = Set.of(DEFLATE, SHUFFLE, FLETCHER, LZF, LZ4, BIT_SHUFFLE, ZSTD);
    private static final Map<Integer, String> NOT_READ =
            Map.of(4, "szip", 5, "nbit", 6, "scaleoffset", 307, "bzip2", 32001, "Blosc", 32013, "zfp", 32026, "Blosc2");

    /** Filters up to this number are HDF5's own, and need no name. */
    private static final int LAST_BUILT_IN = 255;

    static Filters of(ObjectHeader dataset) throws IOException {
        List<Filter> steps = new ArrayList<>();
        for (Cursor in : dataset.all(ObjectHeader.FILTERS)) {
            int version = in.u8(), count = in.u8();
            in.skip(version == 1 ? 6 : 0);
            for (int i = 0; i < count; i++) {
                int id = in.u16(),
                        nameBytes = version == 1 || id > LAST_BUILT_IN ? in.u16() : 0,
                        values = in.skip(2).u16();
                String name = in.text(nameBytes);
                if (!READ.contains(id)) {
                    throw new BadFileException(
                            "the HDF5 filter " + NOT_READ.getOrDefault(id, (name + " number " + id).strip())
                                    + " is not read; convert the file with: h5repack -f GZIP=1 '" + dataset.file.path
                                    + "' out.h5");
                }
                steps.add(new Filter(id, Stream.generate(in::u32).limit(values).toList()));
                in.skip(version == 1 ? 4L * (values % 2) : 0);
            }
        }
        return new Filters(steps);
    }

    /** @param skipped a bit for each filter that was left out for a chunk */
    boolean anyApplied(int skipped) {
        return IntStream.range(0, steps.size()).anyMatch(step -> (skipped >> step & 1) == 0);
    }

    /** @param length of the plain chunk */
    byte[] undo(byte[] stored, int skipped, int length) throws IOException {
        List<Filter> applied = IntStream.range(0, steps.size())
                .filter(step -> (skipped >> step & 1) == 0)
                .mapToObj(steps::get)
                .toList();
        int expected = length
                + Integer.BYTES
                        * (int) applied.stream()
                                .filter(filter -> filter.id == FLETCHER)
                                .count();
        byte[] bytes = stored;
        for (Filter filter : applied.reversed()) {
            expected -= filter.id == FLETCHER ? Integer.BYTES : 0;
            bytes = switch (filter.id) {
                // A second compression may have made the first one's output a little longer.
                case DEFLATE -> Decompressor.inflate(bytes, Math.addExact(expected, 512));
                case ZSTD -> Decompressor.zstd(bytes, Math.addExact(expected, 512));
                case SHUFFLE -> unshuffle(bytes, Math.max(1, filter.value(0)));
                case FLETCHER -> verified(bytes);
                case LZF -> Decompressor.lzf(bytes, expected);
                case LZ4 -> BlockFilters.lz4(bytes, expected);
                default ->
                    BlockFilters.unshuffleBits(bytes, expected, filter.value(2), filter.value(3), filter.value(4));
            };
        }
        if (bytes.length != length) {
            throw HdfFile.damaged("a chunk holds " + bytes.length + " bytes instead of " + length);
        }
        return bytes;
    }

    private static byte[] unshuffle(byte[] in, int size) {
        byte[] out = in.clone();
        int count = in.length / size;
        for (int plane = 0; count > 0 && plane < size; plane++) {
            for (int i = 0; i < count; i++) {
                out[i * size + plane] = in[plane * count + i];
            }
        }
        return out;
    }

    private static byte[] verified(byte[] in) throws BadFileException {
        int length = in.length - Integer.BYTES,
                stored = ByteBuffer.wrap(in).order(LITTLE_ENDIAN).getInt(length),
                sum = Checksums.fletcher32(in, length);
        // Before version 1.6.3, HDF5 swapped the bytes of each half.
        if (stored != sum && stored != Integer.rotateLeft(Integer.reverseBytes(sum), Short.SIZE)) {
            throw HdfFile.damaged("the Fletcher32 checksum of a chunk does not match");
        }
        return Arrays.copyOf(in, length);
    }
}
