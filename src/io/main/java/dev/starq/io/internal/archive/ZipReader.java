package dev.starq.io.internal.archive;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starq.ElementType;
import dev.starq.Tensor;
import dev.starq.formats.array.Grid;
import dev.starq.formats.array.ModeOrder;
import dev.starq.formats.array.NumberType;
import dev.starq.formats.array.Shape;
import dev.starq.formats.file.BadFileException;
import dev.starq.formats.file.Claims;
import dev.starq.formats.numpy.NpyZip;
import dev.starq.io.internal.block.SerialMemory;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SegmentAllocator;

/** Reads the entries of an archive, each of which must have the shape that the others imply. */
record ZipReader(NpyZip zip, SegmentAllocator allocator) {

    boolean has(String name) {
        return zip.has(name);
    }

    Shape shape(String name) throws IOException {
        return zip.describe(name).shape();
    }

    Tensor matrix(String name, Shape expected) throws IOException {
        require(name, expected);
        return zip.read(name, (raster, numbers) -> {
            ElementType type = raster.type().inMemory();

            Tensor matrix = Grid.allocate(allocator, type, expected, ModeOrder.PLAIN);
            raster.read(numbers, Grid.unfolding(matrix, expected, ModeOrder.PLAIN));
            if (!Double.isFinite(matrix.norm())) {
                throw new BadFileException("it holds NaN or infinity");
            }
            return matrix;
        });
    }

    double[] numbers(String name) throws IOException {
        return numbers(name, shape(name).size(0));
    }

    double[] numbers(String name, int count) throws IOException {
        Claims.requireHeap("the array '" + name + "'", 8.0 * count);
        return matrix(name, Shape.of(count)).realPart().toDoubleArray();
    }

    /** Reads whole numbers that must lie within bounds. */
    int[] integers(String name, int count, int least, int most) throws IOException {
        double[] numbers = numbers(name, count);
        int[] integers = new int[count];
        for (int i = 0; i < count; i++) {
            integers[i] = (int) numbers[i];
            if (integers[i] != numbers[i] || integers[i] < least || integers[i] > most) {
                throw new BadFileException("the array '" + name + "' holds " + numbers[i] + ", not a whole number from "
                        + least + " to " + most);
            }
        }
        return integers;
    }

    MemorySegment bytes(String name, Shape expected) throws IOException {
        require(name, expected);
        return zip.read(name, (raster, numbers) -> {
            if (raster.type() != NumberType.UINT8) {
                throw new BadFileException("it does not hold bytes");
            }

            MemorySegment bytes = allocator.allocate(expected.count());
            SerialMemory.read(numbers, bytes);
            return bytes;
        });
    }

    MemorySegment plain(String name) throws IOException {
        return zip.readPlain(name, (length, in) -> {
            MemorySegment bytes = allocator.allocate(length);
            SerialMemory.read(in, bytes);
            return bytes;
        });
    }

    /** Refuses an archive that lacks one of the arrays in a list. An empty name stands for the list itself. */
    void requireAll(String names) throws BadFileException {
        for (String name : names.split(" ", -1)) {
            if (!has(name)) {
                throw new BadFileException("the archive is damaged: the array '"
                        + (name.isEmpty() ? ZipWriter.CONTENTS : name) + "' is missing");
            }
        }
    }

    byte[] smallBytes(String name, int count) throws IOException {
        Claims.requireHeap("the array '" + name + "'", 8.0 * count);
        return bytes(name, Shape.of(count)).toArray(JAVA_BYTE);
    }

    /** Returns the text of an entry, which is empty if the entry is absent. */
    String text(String name) throws IOException {
        return has(name) ? new String(smallBytes(name, shape(name).size(0)), UTF_8) : "";
    }

    private void require(String name, Shape expected) throws IOException {
        if (!shape(name).equals(expected)) {
            throw new BadFileException("the array '" + name + "' is " + shape(name) + ", but must be " + expected);
        }
    }
}
