package dev.starq.io.internal.command;

import dev.starq.Block;
import dev.starq.codec.Loop;
import dev.starq.formats.RawFormat;
import dev.starq.formats.array.Grid;
import dev.starq.formats.array.Shape;
import dev.starq.formats.description.Description;
import dev.starq.formats.file.AtomicFile;
import dev.starq.formats.file.Transfer;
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
import dev.starq.io.internal.restore.Restoration;
import dev.starq.io.internal.restore.Window;
import java.io.IOException;
import java.io.Serializable;
import java.lang.foreign.Arena;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/** The parts of a job that a cluster has in common with one machine. */
public final class ClusterJobs {

    /** A file that each task opens for itself. */
    public interface Opener extends Serializable {
        /** Lends a reader for the length of some work. */
        void read(Reading work) throws IOException;
    }

    /** Work on an open file. */
    public interface Reading {
        void run(Transfer file) throws IOException;
    }

    /** Stores an archive, and returns the size of its file. */
    public interface Destination {
        long write(AtomicFile.Content archive) throws IOException;
    }

    /** An array that is ready to be restored into a file, block by block. */
    public record Output(Tubes tubes, Window window, Folding folding, RawOutput file, List<String> warnings)
            implements Serializable {
        /** Returns the same output in the wider type that a {@link RawOutput.TooNarrow} asks for. */
        public Output widened() {
            return new Output(tubes, window, folding, file.widened(), warnings);
        }

        public List<Integer> shape() {
            return folding.shape().sizes();
        }

        public void write(Block covering, Transfer target) throws IOException {
            Block block = window.cropped(covering);
            file.array().write(folding.origin(block), folding.box(block), file.guarded(target));
        }
    }

    private ClusterJobs() {}

    /** Compresses the tensor that {@code cluster} makes of the blocks. */
    @SuppressWarnings("serial") // The source travels only within this job.
    public static ArchiveInfo compress(
            RawInput input,
            Opener data,
            Compression how,
            Function<Tubes, ClusterTensor> cluster,
            Destination destination)
            throws IOException {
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
            data.read(file -> array.read(folding.origin(block), folding.box(block), file));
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
                destination::write);
    }

    /** The factors live in the arena. */
    @SuppressWarnings("serial") // The source travels only within this job.
    public static Output restore(Path archive, Decompression what, RawFormat format, Arena arena) throws IOException {
        Restoration array = Restoration.of(Archive.read(archive, arena), what, Loop.SERIAL, arena);
        Description written = array.description().writtenAs(array.type(what.dtype(), format.packs()), format.packs());
        RawOutput file = format.writer().plan(written);
        Folding folding = new Folding(written.shape(), array.modes());
        return new Output(
                new Tubes(
                        array.tiling(folding.isByRows(file.raster())),
                        array.type().isComplex(),
                        array.slices(),
                        block -> array.fill(block, written)),
                array.window(),
                folding,
                file,
                Stream.concat(array.warnings().stream(), file.warnings(written).stream())
                        .toList());
    }
}
