package dev.starq.command.cluster;

import dev.starq.codec.Loop;
import dev.starq.formats.RawFormat;
import dev.starq.formats.array.Grid;
import dev.starq.formats.array.Shape;
import dev.starq.formats.description.Description;
import dev.starq.formats.file.BadFileException;
import dev.starq.formats.storage.RawArray;
import dev.starq.formats.storage.RawInput;
import dev.starq.formats.storage.RawOutput;
import dev.starq.io.ArchiveInfo;
import dev.starq.io.Codec;
import dev.starq.io.Compression;
import dev.starq.io.Decompression;
import dev.starq.io.internal.archive.Archive;
import dev.starq.io.internal.archive.StoredTiles;
import dev.starq.io.internal.block.Folding;
import dev.starq.io.internal.block.Tiling;
import dev.starq.io.internal.compress.Compressor;
import dev.starq.io.internal.compress.WaveletCompressor;
import dev.starq.io.internal.local.Failures;
import dev.starq.io.internal.restore.Restoration;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;

/** The parts of a job that a cluster has in common with one machine. */
public final class ClusterJobs {

    /** A job, or a part of one. */
    public interface Work<T> extends Failures.Work<T> {}

    /** Stores an archive, and returns the size of its file. */
    public interface Destination {
        long write(ClusterFolder.Content archive) throws IOException;
    }

    private ClusterJobs() {}

    /** Runs a job, and turns its failures into those that the API promises. */
    public static <T> T translated(Work<T> work) throws IOException {
        return Failures.translated(work);
    }

    /** Compresses the tensor that {@code cluster} makes of the blocks. */
    @SuppressWarnings("serial") // The source travels only within this job.
    public static ArchiveInfo compress(
            ClusterInput source, Compression how, Function<Tubes, ClusterTensor> cluster, Destination destination)
            throws IOException {
        RawInput input = source.raw;
        ClusterFolder folder = source.folder;
        String data = input.data();
        Description description = input.description().withNodata(how.nodata());
        Compressor.check(description, how);
        Shape folded = Grid.folded(description.shape(), how.axis());
        Folding folding = new Folding(description.shape(), how.axis());
        RawArray array = input.array();
        boolean wavelet = how.codec() == Codec.WAVELET, byRows = folding.isByRows(array.raster());
        Tiling tiling = wavelet
                ? WaveletCompressor.tiling(folded, byRows, StoredTiles.maxTubes(folded.size(2)))
                : Tiling.of(folded.size(0), folded.size(1), folded.size(2), byRows);
        Tubes tubes = new Tubes(tiling, description.type().isComplex(), folded.size(2), block -> {
            folder.read(data, file -> array.read(folding.origin(block), folding.box(block), file));
            description.coding().decode(block.tensor(), description.type());
        });
        return Compressor.compress(
                cluster.apply(tubes),
                tiling,
                new WaveletCompressor.Allowance(Loop.SERIAL, true),
                description,
                List.of(),
                how,
                Arena::ofShared,
                archive -> destination.write(archive::writeTo));
    }

    /** Prepares the restoration of a local copy of an archive, which messages call by another name. The factors live in the arena. */
    @SuppressWarnings("serial") // The source travels only within this job.
    public static ClusterOutput restore(
            Path copy, String name, Decompression what, ClusterFormat target, Consumer<String> warnings, Arena arena)
            throws IOException {
        Restoration array;
        try {
            array = Restoration.of(Archive.read(copy, arena), what, Loop.SERIAL, arena);
        } catch (BadFileException e) {
            throw new BadFileException(String.valueOf(e.getMessage()).replace(copy.toString(), name), e);
        }
        RawFormat format = target.raw;
        Description written = array.description().writtenAs(array.type(what.dtype(), format.packs()), format.packs());
        RawOutput file = format.writer().plan(written);
        Folding folding = new Folding(written.shape(), array.modes());
        array.warnings().forEach(warnings);
        file.warnings(written).forEach(warnings);
        return new ClusterOutput(
                new Tubes(
                        array.tiling(folding.isByRows(file.raster())),
                        array.type().isComplex(),
                        array.slices(),
                        block -> array.fill(block, written)),
                array.window(),
                folding,
                file);
    }
}
