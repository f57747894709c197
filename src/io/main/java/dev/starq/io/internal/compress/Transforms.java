package dev.starq.io.internal.compress;

import dev.starq.Transform;
import dev.starq.formats.array.Shape;
import dev.starq.io.Compression;
import dev.starq.io.internal.archive.ArchiveSizes;
import java.util.function.IntFunction;

/** Makes the transform that a {@link Compression} names, for a tensor of a shape. */
public final class Transforms {

    private Transforms() {}

    /** Without a p, every slice that can matter. */
    public static int size(Compression how, Shape folded) {
        int n3 = folded.size(2), most = how.transform().map(Transform::p).orElse(n3);
        if (how.transform().isPresent() && how.transform().get().length() != n3) {
            throw new IllegalArgumentException(how.transform().get() + " does not fit an input of " + n3 + " slices");
        }
        int p = how.p().orElse(isFitted(how) ? (int) Math.min(n3, folded.count() / n3) : most);
        if (p > most) {
            throw new IllegalArgumentException("p must be from 1 to " + most + ", but is " + p);
        }
        return how.transformName().equals("dft") && p < most ? p | 1 : p;
    }

    public static boolean isFitted(Compression how) {
        return how.transform().isEmpty() && how.transformName().equals("data");
    }

    public static boolean isComplex(Compression how) {
        return how.transform()
                .map(Transform::isComplex)
                .orElse(how.transformName().equals("dft"));
    }

    /** Whether it is held as a matrix. */
    public static boolean isDense(Compression how) {
        return !ArchiveSizes.isNamed(how.transformName());
    }

    /** {@code fit} makes U3 with a number of columns. */
    public static Transform make(Compression how, Shape folded, IntFunction<Transform> fit) {
        int n3 = folded.size(2), p = size(how, folded);
        // An archive knows some transforms by name alone. A scale on them would change no approximation.
        if (how.transform().isPresent() && isDense(how)) {
            return how.transform().get().leading(p);
        }
        return switch (how.transformName()) {
            case "dct" -> Transform.dct(n3, p);
            case "identity" -> Transform.identity(n3, p);
            case "random" -> Transform.random(n3, p, how.seed());
            case "haar" -> Transform.haar(n3, p);
            case "dft" -> Transform.dft(n3, p);
            default -> fit.apply(p);
        };
    }
}
