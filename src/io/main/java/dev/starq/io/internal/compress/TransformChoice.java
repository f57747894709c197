package dev.starq.io.internal.compress;

import dev.starq.Mode;
import dev.starq.PartitionedTensor;
import dev.starq.Transform;
import dev.starq.formats.array.Grid;
import dev.starq.formats.array.Shape;
import dev.starq.io.Compression;
import dev.starq.io.internal.archive.Axis;
import dev.starq.io.internal.block.AxisView;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Makes the transform that a {@link Compression} names, for a tensor of a shape. */
public final class TransformChoice {

    /** Makes U3 of one axis of the tensor, as {@link AxisView} gives it. */
    public interface Fitter {
        Transform fit(int before, int length, int p);
    }

    private TransformChoice() {}

    /** Fits each axis of a tensor that is visited in blocks. */
    static Fitter fitterOf(PartitionedTensor a) {
        return (before, length, p) ->
                Transform.fitted(length == a.size(Mode.THREE) ? a : new AxisView(a, before, length), p);
    }

    /** Refuses a transform that does not fit an array. */
    public static void check(Compression how, Shape shape) {
        int[] lengths = Grid.tubeAxes(shape, how.axis());
        List<String> names = how.axisTransforms();
        if (!names.isEmpty()
                && ((names.size() != 1 && names.size() != lengths.length)
                        || (!how.axisP().isEmpty() && how.axisP().size() != lengths.length))) {
            throw new IllegalArgumentException("the axes of " + shape + " to transform have the lengths "
                    + Arrays.toString(lengths) + "; give one p for each, and one transform for each or for all");
        }
        for (int i = 0; i < how.axisP().size(); i++) {
            size(name(how, i), how.axisP().get(i), lengths[i]);
        }
        size(how, Grid.folded(shape, how.axis()));
    }

    /** Returns the number of slices to transform. Without a p, these are all that can matter. With a p for each axis, this is a bound. */
    public static int size(Compression how, Shape folded) {
        int n3 = folded.size(2), most = how.transform().map(Transform::p).orElse(n3);
        if (how.transform().isPresent() && how.transform().get().length() != n3) {
            throw new IllegalArgumentException(how.transform().get() + " does not fit an input of " + n3 + " slices");
        }
        if (!how.axisP().isEmpty()) {
            return (int) Math.min(
                    n3,
                    IntStream.range(0, how.axisP().size())
                            .mapToDouble(i -> size(name(how, i), how.axisP().get(i), n3))
                            .reduce(1, (a, b) -> a * b));
        }
        return size(
                how.transformName(),
                how.p().orElse(isFitted(how) ? (int) Math.min(n3, folded.count() / n3) : most),
                most);
    }

    /** Returns whether the transform is U3 of whole tubes, or starts from that. */
    public static boolean isFitted(Compression how) {
        return how.transform().isEmpty()
                && how.axisTransforms().isEmpty()
                && (how.transformName().equals("data") || isLearned(how));
    }

    public static boolean isLearned(Compression how) {
        return how.transform().isEmpty() && how.transformName().equals("learned");
    }

    public static boolean hasAxes(Compression how) {
        return !how.axisTransforms().isEmpty()
                || how.transform().filter(given -> given.axes().size() > 1).isPresent();
    }

    public static boolean isComplex(Compression how) {
        return how.transform()
                .map(Transform::isComplex)
                .orElse(how.transformName().contains("dft"));
    }

    /** Returns whether the transform is held as one matrix. */
    public static boolean isDense(Compression how) {
        return !Axis.isNamed(how.transformName()) && !hasAxes(how);
    }

    /** Makes the transform. For a learned one, it gives the start. */
    public static Transform make(Compression how, Shape shape, Fitter fitter) {
        Shape folded = Grid.folded(shape, how.axis());
        if (!how.axisTransforms().isEmpty()) {
            int[] lengths = Grid.tubeAxes(shape, how.axis());
            Transform[] axes = new Transform[lengths.length];
            for (int i = 0, before = 1; i < axes.length; before *= lengths[i++]) {
                axes[i] = named(
                        name(how, i),
                        before,
                        lengths[i],
                        how.axisP().isEmpty()
                                ? lengths[i]
                                : size(name(how, i), how.axisP().get(i), lengths[i]),
                        how.seed(),
                        fitter);
            }
            return Transform.alongAxes(axes);
        }
        // An archive knows some transforms by name alone. A scale on them would change no approximation.
        if (how.transform().isPresent() && !Axis.isNamed(how.transformName())) {
            return how.transform().get().leading(size(how, folded));
        }
        return named(how.transformName(), 1, folded.size(2), size(how, folded), how.seed(), fitter);
    }

    private static String name(Compression how, int axis) {
        return how.axisTransforms().get(Math.min(axis, how.axisTransforms().size() - 1));
    }

    private static int size(String name, int p, int most) {
        if (p > most) {
            throw new IllegalArgumentException("p must be from 1 to " + most + ", but is " + p);
        }
        return name.equals("dft") && p < most ? p | 1 : p;
    }

    private static Transform named(String name, int before, int length, int p, long seed, Fitter fitter) {
        return switch (name) {
            case "dct" -> Transform.dct(length, p);
            case "identity" -> Transform.identity(length, p);
            case "random" -> Transform.random(length, p, seed);
            case "haar" -> Transform.haar(length, p);
            case "dft" -> Transform.dft(length, p);
            default -> fitter.fit(before, length, p);
        };
    }
}
