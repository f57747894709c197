package dev.starq.io.internal.archive;

import dev.starq.Transform;
import dev.starq.formats.array.NumberType;
import dev.starq.formats.array.Shape;
import dev.starq.formats.file.BadFileException;
import dev.starq.formats.file.Claims;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/**
 * The sizes of an archived tensor, and the transform in which its triplets live.
 *
 * @param complex whether the tensor holds complex numbers
 */
public record ArchiveSizes(List<Axis> axes, int n1, int n2, int n3, int p, boolean complex) implements Serializable {

    private static final String LENGTHS = "axis_lengths", SIZES = "axis_p";

    /** Returns the sizes for triplets under a transform. An axis goes by its name only if that says all of it, but for the gain of a single one. */
    public static ArchiveSizes of(Transform transform, int n1, int n2, boolean complex) {
        List<Axis> axes = new ArrayList<>();
        int stride = 1;
        for (Transform own : transform.axes()) {
            Axis axis = new Axis(own.name(), own.length(), own.p(), stride);
            double gain = transform.axes().size() > 1 ? 1 : own.gain();
            boolean misnamed = own.axes().size() > 1
                    || (axis.isNamed() && !axis.namedTransform().scaled(gain).equals(own));
            axes.add(misnamed ? new Axis("matrix", own.length(), own.p(), stride) : axis);
            stride *= own.p();
        }
        return new ArchiveSizes(axes, n1, n2, transform.length(), transform.p(), complex);
    }

    static ArchiveSizes read(ZipReader zip, Shape folded, boolean complex) throws IOException {
        String[] names = zip.text("transform").split(",", -1);
        int n3 = folded.size(2), p = zip.integers("p", 1, 1, Integer.MAX_VALUE)[0];
        Claims.requireHeap("a transform of " + p + " slices", 8.0 * p);
        int[] lengths = names.length == 1 ? new int[] {n3} : zip.integers(LENGTHS, names.length, 1, n3);
        int[] sizes = names.length == 1 ? new int[] {p} : zip.integers(SIZES, names.length, 1, Integer.MAX_VALUE);
        List<Axis> axes = new ArrayList<>();
        double stride = 1, length = 1;
        for (int i = 0; i < names.length; i++) {
            axes.add(new Axis(names[i], lengths[i], sizes[i], (int) stride));
            stride *= sizes[i];
            length *= lengths[i];
        }
        if (length != n3
                || stride < p
                || stride > 3.0 * p
                || axes.stream().anyMatch(axis -> axis.isNamed() && axis.p() > axis.length())) {
            throw new BadFileException("the archive is damaged: its transform does not fit " + n3 + " slices");
        }
        return new ArchiveSizes(axes, folded.size(0), folded.size(1), n3, p, complex);
    }

    void write(ZipWriter zip) throws IOException {
        zip.text("transform", transform());
        zip.numbers("p", NumberType.INT32, p);
        if (axes.size() > 1) {
            zip.numbers(
                    LENGTHS,
                    NumberType.INT32,
                    axes.stream().mapToDouble(Axis::length).toArray());
            zip.numbers(
                    SIZES, NumberType.INT32, axes.stream().mapToDouble(Axis::p).toArray());
        }
    }

    public String transform() {
        return axes.stream().map(Axis::name).collect(Collectors.joining(","));
    }

    /** Returns whether there is one transform, whose name says all. */
    public boolean isNamed() {
        return axes.size() == 1 && axes.getFirst().isNamed();
    }

    /** Returns whether a slice is the conjugate of the one before, and so is not stored. */
    public boolean isMirror(int slice) {
        return isNamed()
                && axes.getFirst().name().equals("dft")
                && !complex
                && slice > 0
                && slice < p
                && slice % 2 == 0;
    }

    /** Returns how many slices a stored one stands for. */
    public int weight(int slice) {
        return isMirror(slice + 1) ? 2 : 1;
    }

    /** Returns the paper's count: n1 n2 n3 over the numbers in the factors and in each Q. */
    double compressionRatio(long implicitRank) {
        double q = axes.stream()
                .filter(axis -> !axis.name().equals("identity"))
                .mapToDouble(axis -> (double) axis.length() * axis.p())
                .sum();
        return (double) n1 * n2 * n3 / Math.max(1, (double) implicitRank * ((double) n1 + n2) + q);
    }
}
