package dev.starq.formats.nifti;

import static java.nio.ByteOrder.BIG_ENDIAN;
import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.starq.formats.array.NumberType;
import dev.starq.formats.array.Raster;
import dev.starq.formats.array.Shape;
import dev.starq.formats.description.Coding;
import dev.starq.formats.description.Description;
import dev.starq.formats.file.BadFileException;
import dev.starq.formats.storage.Contents;
import dev.starq.formats.storage.Probe;
import dev.starq.formats.storage.RawArray;
import dev.starq.formats.storage.Variable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.zip.GZIPInputStream;

/** A NIfTI-1 volume: a header of 348 bytes and its numbers in column-major order, perhaps gzipped. */
public final class Nifti {
    /** In a single file, four more bytes follow the header whatever its offset says. */
    private static final int LEAST_OFFSET = 352;

    private static final int HEADER = 348, SECOND_HEADER = 540;

    /** Where the fields of the header lie. */
    private static final int SIZES = 40,
            TYPE = 70,
            OFFSET = 108,
            SLOPE = 112,
            INTERCEPT = 116,
            QUATERNION_CODE = 252,
            AFFINE_CODE = 254,
            MARK = 344;

    private static final Map<Integer, NumberType> TYPES = Map.ofEntries(
            Map.entry(2, NumberType.UINT8),
            Map.entry(4, NumberType.INT16),
            Map.entry(8, NumberType.INT32),
            Map.entry(16, NumberType.FLOAT32),
            Map.entry(32, NumberType.COMPLEX64),
            Map.entry(64, NumberType.FLOAT64),
            Map.entry(256, NumberType.INT8),
            Map.entry(512, NumberType.UINT16),
            Map.entry(768, NumberType.UINT32),
            Map.entry(1024, NumberType.INT64),
            Map.entry(1280, NumberType.UINT64),
            Map.entry(1792, NumberType.COMPLEX128));

    private Nifti() {}

    public static Optional<Contents> open(Probe file) throws IOException {
        Path header = file.path().resolveSibling(file.name().replaceFirst("\\.img(\\.gz)?$", ".hdr$1"));
        header = Files.isRegularFile(header) ? header : file.path();
        boolean zipped = file.endsWith("nii\\.gz|hdr\\.gz")
                || (file.endsWith("nii") && file.start().startsWith("\037\213"));
        String start;
        try (InputStream in = Files.newInputStream(header)) {
            start = Probe.start(zipped || header.toString().endsWith(".hdr.gz") ? new GZIPInputStream(in) : in);
        }
        if (start.length() >= HEADER) {
            ByteBuffer fields = ByteBuffer.wrap(start.getBytes(ISO_8859_1));
            fields.order(fields.get(0) == 0 ? BIG_ENDIAN : LITTLE_ENDIAN);
            if (fields.getInt(0) == HEADER && start.startsWith("n+1\0", MARK)) {
                return Optional.of(Contents.of("NIfTI-1", List.of(file.path()), variable(file.path(), fields, zipped)));
            }
            boolean pair = fields.getInt(0) == HEADER && header.toString().matches("(?is).*\\.hdr(\\.gz)?");
            if (pair || (fields.getInt(0) == SECOND_HEADER && start.startsWith("2\0", 6))) {
                throw new BadFileException((pair ? "a NIfTI or Analyze pair of .hdr and .img" : "NIfTI-2")
                        + " is not read; convert it with: python -c \"import nibabel as n; n.save(n.Nifti1Image.from_image(n.load('"
                        + header + "')), 'out.nii')\"");
            }
        }
        if (file.endsWith("nii|nii\\.gz")) {
            throw new BadFileException("it does not start with a whole NIfTI-1 header");
        }
        return Optional.empty();
    }

    private static Variable variable(Path file, ByteBuffer fields, boolean zipped) throws IOException {
        int axes = fields.getShort(SIZES), code = fields.getShort(TYPE);
        float offset = fields.getFloat(OFFSET), slope = fields.getFloat(SLOPE);
        NumberType type = TYPES.get(code);
        if (type == null) {
            throw new BadFileException(
                    "NIfTI data type " + code + " is not read: colours, single bits and 128-bit floats are left out");
        }
        if (axes < 1 || axes > 7 || !(offset >= 0)) {
            throw new BadFileException(
                    "the NIfTI header is damaged: it claims " + axes + " axes, and numbers from byte " + offset);
        }
        Shape shape = Shape.claimed(IntStream.rangeClosed(1, axes)
                .mapToLong(axis -> fields.getShort(SIZES + 2 * axis))
                .toArray());
        RawArray array =
                new RawArray(Raster.of(shape, type, fields.order(), true), Math.max(LEAST_OFFSET, (long) offset));
        if (!zipped) {
            array.raster().requireBytes(Files.size(file) - array.offset(), "the file");
        }
        // A slope of 0, or one that is no number, means that the numbers are not scaled.
        Coding coding = slope == 0 || !Float.isFinite(slope)
                ? Coding.PLAIN
                : Coding.PLAIN.withPacking(slope, fields.getFloat(INTERCEPT));
        return new Variable(
                new Description("", shape, type).with(coding),
                zipped ? array.inGzip(file) : array.in(file),
                fields.getShort(QUATERNION_CODE) > 0 || fields.getShort(AFFINE_CODE) > 0
                        ? List.of("the orientation (the affine, with the voxel sizes) is not kept")
                        : List.of());
    }
}
