package dev.starq.io;

import dev.starq.Transform;
import dev.starq.Truncation;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/** How to compress an array: which one, under what transform, and what to keep. An immutable value. */
public final class Compression {

    /** How the factors are stored. A later release may add a constant. */
    public enum Precision {
        /** As integers, as coarse as the error allows; as float64 if it allows no rounding. */
        AUTO,
        /** As they were computed. */
        FLOAT64,
        /** Rounded to single precision. */
        FLOAT32
    }

    private static final List<String> TRANSFORMS = List.of("data", "dct", "identity", "random", "haar", "dft");

    private final Truncation truncation;

    // Set only on a fresh copy, before it is handed out.
    private String transformName = "data";
    private @Nullable Transform transform;
    private int p;
    private long seed;
    private Precision precision = Precision.AUTO;
    private @Nullable String variable;
    private int axis = 2;

    private Compression(Truncation truncation) {
        this.truncation = Objects.requireNonNull(truncation, "truncation");
    }

    /**
     * {@return the default compression for a truncation: U3, a p that the truncation chooses, and quantised factors}
     * A {@linkplain Truncation#relativeError relative error} is that of the file, rounding included. Under the other
     * truncations, quantising adds at most 1% to the error.
     */
    public static Compression of(Truncation truncation) {
        return new Compression(truncation);
    }

    /** {@return the names that {@link #withTransform(String)} takes} */
    public static List<String> transformNames() {
        return TRANSFORMS;
    }

    /**
     * {@return the same under a transform that is made to fit the array}
     *
     * @param name {@code data} for {@link Transform#fitted(Tensor, int) U3}, or the name of another factory of {@link
     *     Transform}: {@code dct}, {@code identity}, {@code random}, {@code haar} or {@code dft}
     * @throws IllegalArgumentException for any other name
     */
    public Compression withTransform(String name) {
        if (!TRANSFORMS.contains(name)) {
            throw new IllegalArgumentException(
                    "the transform must be one of " + TRANSFORMS + ", but is '" + name + "'");
        }
        Compression copy = copy();
        copy.transformName = name;
        copy.transform = null;
        return copy;
    }

    /** {@return the same under a transform of the caller, whose length must be the array's n3} */
    public Compression withTransform(Transform given) {
        Compression copy = copy();
        copy.transformName = given.name();
        copy.transform = given;
        return copy;
    }

    /**
     * {@return the same with exactly p slices of the transform} The DFT adds one to an even p, to complete a pair.
     *
     * @throws IllegalArgumentException if p is below 1
     */
    public Compression withP(int slices) {
        if (slices < 1) {
            throw new IllegalArgumentException("p must be at least 1, but is " + slices);
        }
        Compression copy = copy();
        copy.p = slices;
        return copy;
    }

    /** {@return the same with another seed than 0 for the {@code random} transform} */
    public Compression withSeed(long value) {
        Compression copy = copy();
        copy.seed = value;
        return copy;
    }

    /** {@return the same with the factors stored another way} */
    public Compression withPrecision(Precision stored) {
        Compression copy = copy();
        copy.precision = Objects.requireNonNull(stored, "precision");
        return copy;
    }

    /** {@return the same for a named array of the file, rather than its only one with three axes} */
    public Compression withVariable(String name) {
        Compression copy = copy();
        copy.variable = Objects.requireNonNull(name, "name");
        return copy;
    }

    /** {@return the same along another axis of the array than 2, counted from 0} */
    public Compression withAxis(int transformed) {
        Compression copy = copy();
        copy.axis = transformed;
        return copy;
    }

    /** {@return what is kept} */
    public Truncation truncation() {
        return truncation;
    }

    /** {@return the name of the transform} */
    public String transformName() {
        return transformName;
    }

    /** {@return the caller's transform; empty if one is made by name} */
    public Optional<Transform> transform() {
        return Optional.ofNullable(transform);
    }

    /** {@return the number of slices; empty if the truncation chooses it} */
    public OptionalInt p() {
        return p == 0 ? OptionalInt.empty() : OptionalInt.of(p);
    }

    /** {@return the seed of the {@code random} transform} */
    public long seed() {
        return seed;
    }

    /** {@return how the factors are stored} */
    public Precision precision() {
        return precision;
    }

    /** {@return the name of the array; empty if the file's only one with three axes is meant} */
    public Optional<String> variable() {
        return Optional.ofNullable(variable);
    }

    /** {@return the transformed axis} */
    public int axis() {
        return axis;
    }

    private Compression copy() {
        Compression copy = new Compression(truncation);
        copy.transformName = transformName;
        copy.transform = transform;
        copy.p = p;
        copy.seed = seed;
        copy.precision = precision;
        copy.variable = variable;
        copy.axis = axis;
        return copy;
    }
}
