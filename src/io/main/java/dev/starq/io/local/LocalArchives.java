package dev.starq.io.local;

import dev.starq.Execution;
import dev.starq.Tensor;
import dev.starq.TensorSvd;
import dev.starq.formats.InputFile;
import dev.starq.io.ArchiveInfo;
import dev.starq.io.Compression;
import dev.starq.io.Decompression;
import dev.starq.io.FormatException;
import dev.starq.io.internal.archive.Archive;
import dev.starq.io.internal.local.Failures;
import dev.starq.io.internal.local.LocalArrays;
import dev.starq.io.internal.local.LocalJobs;
import java.io.IOException;
import java.lang.foreign.SegmentAllocator;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;

/**
 * Writes and reads .starq archives on this machine, within a limit on memory. Files in .npy, ENVI, TIFF, NetCDF and HDF5 are streamed in
 * blocks, and transformed slices that do not fit are spilled to disk, so a tensor may be far larger than memory.
 *
 * <p>An instance is immutable, and threads may share it; each call has the whole limit to itself. A call joins its
 * threads and frees its memory and spill files before it returns. An output is replaced whole or not at all, and an
 * input never.
 *
 * <p>Every method throws {@link FormatException} for a damaged or unknown file, {@link IllegalArgumentException} for
 * options that do not fit the array or a limit that is too low, and {@link CancellationException} on an interrupt.
 */
public final class LocalArchives {

    private final LocalJobs jobs;

    private LocalArchives(Execution execution, OptionalLong memory, @Nullable Path spillFolder) {
        jobs = new LocalJobs(Objects.requireNonNull(execution, "execution"), memory, spillFolder);
    }

    /** {@return the default: all cores, and 60% of the memory that is available at each call, containers included} */
    public static LocalArchives of() {
        return of(Execution.allCores());
    }

    /** {@return the same with the threads, the executor and the progress listener of an execution} */
    public static LocalArchives of(Execution execution) {
        return new LocalArchives(execution, OptionalLong.empty(), null);
    }

    /**
     * {@return the same with a limit on the memory for data} The JVM's own memory, and garbage on its heap, come on top.
     *
     * @param bytes at least 1
     * @throws IllegalArgumentException if it is less
     */
    public LocalArchives withMemory(long bytes) {
        if (bytes < 1) {
            throw new IllegalArgumentException("the memory must be at least 1 byte, but is " + bytes);
        }
        return new LocalArchives(jobs.execution(), OptionalLong.of(bytes), jobs.spillFolder());
    }

    /** {@return the same, spilling into a folder} The default is that of the output, or else {@code java.io.tmpdir}. */
    public LocalArchives withSpillFolder(Path folder) {
        return new LocalArchives(jobs.execution(), jobs.memory(), Objects.requireNonNull(folder, "folder"));
    }

    /**
     * Compresses an array in a .npy, .npz, MAT, HDF5, NetCDF, TIFF, ENVI, NIfTI, image or video file, or in a folder of images.
     *
     * @return what the archive holds
     * @throws IOException if a file cannot be read or written
     */
    public ArchiveInfo compress(Path input, Path archive, Compression how) throws IOException {
        return jobs.compress(
                () -> InputFile.open(input, how.keepsColour())
                        .select(how.variable().orElse(null))
                        .withNodata(how.nodata()),
                archive,
                how);
    }

    /**
     * Compresses a tensor of any element type and strides, which is read in blocks and never changed. NaN marks a
     * missing cell.
     *
     * @return what the archive holds
     * @throws IOException if the archive cannot be written
     */
    public ArchiveInfo compress(Tensor input, Path archive, Compression how) throws IOException {
        return jobs.compress(input, archive, how);
    }

    /**
     * Restores an archive into a .npy, .mat, .hdr (ENVI), .tif, .nc or .png file, or into a folder of PNG frames.
     *
     * @return the shape of the array that was written
     * @throws IOException if a file cannot be read or written
     */
    public List<Integer> decompress(Path archive, Path output, Decompression what) throws IOException {
        return jobs.decompress(archive, output, what, _ -> {});
    }

    /**
     * {@return a part of an archive, in memory from the allocator} The tensor is FLOAT64 or COMPLEX128 whatever the
     * dtype, has the transformed axis as its third mode, and does not count against the limit.
     *
     * @throws IOException if the archive cannot be read
     */
    public Tensor read(Path archive, Decompression what, SegmentAllocator allocator) throws IOException {
        return jobs.read(archive, what, allocator);
    }

    /**
     * Saves an SVD as an archive of the svd codec, without rounding. The extra columns of a full SVD are left out.
     *
     * @return what the archive holds
     * @throws IllegalArgumentException if the {@linkplain TensorSvd#withError error} of the SVD is not known
     * @throws IOException if the archive cannot be written
     */
    public ArchiveInfo save(TensorSvd svd, Path archive) throws IOException {
        return jobs.save(svd, archive);
    }

    /**
     * {@return an archive of the svd codec as an SVD, with its vectors in memory from the allocator} A {@linkplain #save saved} one
     * comes back as it was, but a transform other than the identity, the DCT and the DFT is then named for its kind of matrix.
     *
     * <p>A compressed one is in double precision, and rebuilds what {@link #read} gives, with guesses in the missing cells. Its
     * transform lacks the columns of a stored Q that no triplet uses, and is not quite orthogonal if Q was quantised.
     *
     * @throws IllegalArgumentException if the archive is of the wavelet codec, or its slices are normalised
     * @throws IOException if the archive cannot be read
     */
    public TensorSvd open(Path archive, SegmentAllocator allocator) throws IOException {
        return jobs.open(archive, allocator);
    }

    /**
     * {@return the array of any file that {@link #compress(Path, Path, Compression)} takes, or of an archive} It is FLOAT64 or COMPLEX128,
     * with NaN in the missing cells. Axes from the third on, colours too, are folded into its slices.
     *
     * @throws IOException if the file cannot be read
     */
    public Tensor readArray(Path file, SegmentAllocator allocator) throws IOException {
        return Archive.isArchive(file)
                ? read(file, Decompression.whole(), allocator)
                : Failures.translated(() -> LocalArrays.read(file, null, allocator));
    }

    /**
     * {@return the same for one of several arrays in a file}
     *
     * @throws IOException if the file cannot be read
     */
    public Tensor readArray(Path file, String variable, SegmentAllocator allocator) throws IOException {
        return Failures.translated(() -> LocalArrays.read(file, variable, allocator));
    }

    /**
     * Writes a tensor in its own precision, in any format that {@link #decompress} writes. It takes a copy in double precision meanwhile.
     *
     * @throws IOException if the file cannot be written
     */
    public void writeArray(Tensor a, Path file) throws IOException {
        Failures.translated(() -> {
            LocalArrays.write(a, file);
            return file;
        });
    }

    /**
     * {@return what an archive holds, after all of it is verified}
     *
     * @throws IOException if the archive cannot be read
     */
    public ArchiveInfo describe(Path archive) throws IOException {
        return jobs.describe(archive);
    }
}
