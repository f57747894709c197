package dev.starq.examples;

import dev.starq.ElementType;
import dev.starq.Tensor;
import dev.starq.Truncation;
import dev.starq.io.ArchiveInfo;
import dev.starq.io.Compression;
import dev.starq.io.Decompression;
import dev.starq.io.local.LocalArchives;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.file.Files;
import java.nio.file.Path;

/** Compresses a cube that already lies in the caller's memory, without a copy of it. */
public final class CompressOwnSegment {

    private CompressOwnSegment() {}

    public static void main(String[] args) throws IOException {
        Path archive = Files.createTempFile("cube", ".starq");
        try (Arena arena = Arena.ofShared()) {
            // As a sensor might deliver it: floats, with the 120 bands of each pixel side by side.
            MemorySegment pixels = arena.allocate(ValueLayout.JAVA_FLOAT, 100 * 80 * 120);
            Tensor cube = Tensor.wrapRowMajor(pixels, ElementType.FLOAT32, 100, 80, 120);
            cube.setAll((i, j, band) -> 2 + Math.sin(i * j / 500.0 + band / 20.0));

            LocalArchives archives = LocalArchives.of();
            ArchiveInfo info = archives.compress(cube, archive, Compression.of(Truncation.relativeError(0.01)));
            Tensor band = archives.read(archive, Decompression.whole().withSlices(45, 46), arena);

            System.out.println("bytes " + info.bytes());
            System.out.println("error " + info.relativeError());
            System.out.println("cell " + (band.get(7, 9, 0) - cube.get(7, 9, 45)));
        } finally {
            Files.delete(archive);
        }
    }
}
