package dev.starq.io;

import dev.starq.Transform;
import dev.starq.Truncation;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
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

    private static final List<String> TRANSFORMS =
            List.of("data", "dct", "identity", "random", "haar", "dft", "learned");

    /** Changed only before it is given to a new value, whose final field then publishes it safely. */
    private static final class Settings {
        Codec codec = Codec.SVD;
        OptionalDouble maxError = OptionalDouble.empty();
        String transformName = "data";

        @Nullable
        Transform transform;

        int p;
        List<String> axisTransforms = List.of();
        List<Integer> axisP = List.of();
        long seed;
        Precision precision = Precision.AUTO;

        @Nullable
        String variable;

        int axis = 2;
        OptionalDouble nodata = OptionalDouble.empty();
        boolean normalised;
        boolean colour;
    }

    private final Truncation truncation;
    private final Settings settings;

    private Compression(Truncation truncation, Settings settings) {
        this.truncation = Objects.requireNonNull(truncation, "truncation");
        this.settings = settings;
    }

    /**
     * {@return the default compression for a truncation: U3, a p that the truncation chooses, and quantised factors}
     * A {@linkplain Truncation#relativeError relative error} is that of the file, rounding included. Under the other
     * truncations, quantising adds at most 1% to the error.
     */
    public static Compression of(Truncation truncation) {
        return new Compression(truncation, new Settings());
    }

    /**
     * {@return the wavelet codec, within a relative error} Unless a transform is given, it chooses U3 or a wavelet along the tubes, and
     * {@link #transformName} is {@code auto}. It takes real arrays and real transforms but {@code learned}, and warns that a precision has no effect. The
     * archive has format version 3.
     *
     * @param relativeError as for {@link Truncation#relativeError}
     */
    public static Compression wavelet(double relativeError) {
        return wavelet(Truncation.relativeError(relativeError), OptionalDouble.empty());
    }

    /**
     * {@return the {@linkplain #wavelet(double) wavelet codec}, with a bound on the error of each valid cell} The bound holds in float64 and
     * in the source's type. Restoring into float32 is refused if it might not hold there.
     *
     * @param maxError in the units of the cells, with or without normalisation
     * @throws IllegalArgumentException if it is negative or not finite
     */
    public static Compression bounded(double maxError) {
        if (!(maxError >= 0 && maxError <= Double.MAX_VALUE)) {
            throw new IllegalArgumentException(
                    "the bound on the error must be finite and at least 0, but is " + maxError);
        }
        return wavelet(Truncation.thin(), OptionalDouble.of(maxError));
    }

    /** {@return the {@linkplain #bounded bound} 0} The array must hold whole numbers, in any type, or packed ones. */
    public static Compression lossless() {
        return bounded(0);
    }

    private static Compression wavelet(Truncation truncation, OptionalDouble maxError) {
        Settings settings = new Settings();
        settings.codec = Codec.WAVELET;
        settings.maxError = maxError;
        settings.transformName = "auto";
        return new Compression(truncation, settings);
    }

    /** {@return the names that {@link #withTransform(String)} takes} */
    public static List<String> transformNames() {
        return TRANSFORMS;
    }

    /**
     * {@return the same under a transform that is made to fit the array}
     *
     * @param name {@code data} for {@link Transform#fitted(Tensor, int) U3}, or the name of another factory of {@link
     *     Transform}: {@code dct}, {@code identity}, {@code random}, {@code haar}, {@code dft} or {@code learned}
     * @throws IllegalArgumentException for any other name
     */
    public Compression withTransform(String name) {
        if (!TRANSFORMS.contains(name)) {
            throw new IllegalArgumentException(
                    "the transform must be one of " + TRANSFORMS + ", but is '" + name + "'");
        }
        Settings copy = copy();
        copy.transformName = name;
        copy.transform = null;
        copy.axisTransforms = List.of();
        copy.axisP = List.of();
        return new Compression(truncation, copy);
    }

    /** {@return the same under a transform of the caller, whose length must be the array's n3} */
    public Compression withTransform(Transform given) {
        Settings copy = copy();
        copy.transformName = given.name();
        copy.transform = given;
        copy.axisTransforms = List.of();
        copy.axisP = List.of();
        return new Compression(truncation, copy);
    }

    /**
     * {@return the same with exactly p slices of the transform} The DFT adds one to an even p, to complete a pair.
     *
     * @throws IllegalArgumentException if p is below 1, or each axis has its own transform
     */
    public Compression withP(int slices) {
        if (slices < 1) {
            throw new IllegalArgumentException("p must be at least 1, but is " + slices);
        }
        Settings copy = copy();
        copy.p = slices;
        if (!settings.axisTransforms.isEmpty()) {
            throw new IllegalArgumentException("with a transform for each axis, give a p for each");
        }
        return new Compression(truncation, copy);
    }

    /**
     * {@return the same with a {@linkplain Transform#alongAxes transform for each axis} from the third on, instead of one for the folded tubes} The transformed axis comes first. Under the svd codec, the archive has format version 2.
     *
     * @param names one for each axis or one for all, as in {@link #withTransform(String)} but not {@code learned}
     * @param p one for each axis, or none to let the truncation choose among all slices
     * @throws IllegalArgumentException for another name, or a p below 1
     */
    public Compression withEachAxis(List<String> names, List<Integer> p) {
        if (names.isEmpty()
                || names.contains("learned")
                || !TRANSFORMS.containsAll(names)
                || p.stream().anyMatch(size -> size < 1)) {
            throw new IllegalArgumentException("each axis needs a p of at least 1 and one of " + TRANSFORMS
                    + " but learned; given are " + names + " and " + p);
        }
        Settings copy = copy();
        copy.axisTransforms = List.copyOf(names);
        copy.axisP = List.copyOf(p);
        copy.transformName = String.join(",", names);
        copy.transform = null;
        copy.p = 0;
        return new Compression(truncation, copy);
    }

    /** {@return the same with another seed than 0 for the {@code random} transform} */
    public Compression withSeed(long value) {
        Settings copy = copy();
        copy.seed = value;
        return new Compression(truncation, copy);
    }

    /** {@return the same with the factors stored another way} */
    public Compression withPrecision(Precision stored) {
        Settings copy = copy();
        copy.precision = Objects.requireNonNull(stored, "precision");
        return new Compression(truncation, copy);
    }

    /** {@return the same for a named array of the file, rather than its only one with three axes} */
    public Compression withVariable(String name) {
        Settings copy = copy();
        copy.variable = Objects.requireNonNull(name, "name");
        return new Compression(truncation, copy);
    }

    /** {@return the same along another axis of the array than 2, counted from 0} */
    public Compression withAxis(int transformed) {
        Settings copy = copy();
        copy.axis = transformed;
        return new Compression(truncation, copy);
    }

    /** {@return the same with a stored number that marks a missing cell, beside NaN and those that the file declares} */
    public Compression withNodata(double value) {
        Settings copy = copy();
        copy.nodata = OptionalDouble.of(value);
        return new Compression(truncation, copy);
    }

    /** {@return the same with each slice centred and scaled, or not} A relative error then bounds the RMSE of every slice, as a share of its standard deviation. The archive has format version 2. */
    public Compression withNormalisation(boolean normalised) {
        Settings copy = copy();
        copy.normalised = normalised;
        return new Compression(truncation, copy);
    }

    /** {@return the same with the colours of a video as a fourth axis, or in grey} */
    public Compression withColour(boolean kept) {
        Settings copy = copy();
        copy.colour = kept;
        return new Compression(truncation, copy);
    }

    /** {@return how the slices are stored} */
    public Codec codec() {
        return settings.codec;
    }

    /** {@return the bound on the error of each cell, if there is one} */
    public OptionalDouble maxError() {
        return settings.maxError;
    }

    /** {@return what is kept; everything, under a bound on each cell} */
    public Truncation truncation() {
        return truncation;
    }

    /** {@return the name of the transform} */
    public String transformName() {
        return settings.transformName;
    }

    /** {@return the caller's transform; empty if one is made by name} */
    public Optional<Transform> transform() {
        return Optional.ofNullable(settings.transform);
    }

    /** {@return the number of slices; empty if the truncation chooses it} */
    public OptionalInt p() {
        return settings.p == 0 ? OptionalInt.empty() : OptionalInt.of(settings.p);
    }

    /** {@return the names that {@link #withEachAxis} was given; none if the tubes have one transform} */
    public List<String> axisTransforms() {
        return settings.axisTransforms;
    }

    /** {@return the p of each axis, if they were given} */
    public List<Integer> axisP() {
        return settings.axisP;
    }

    /** {@return the seed of the {@code random} transform} */
    public long seed() {
        return settings.seed;
    }

    /** {@return how the factors are stored} */
    public Precision precision() {
        return settings.precision;
    }

    /** {@return the name of the array; empty if the file's only one with three axes is meant} */
    public Optional<String> variable() {
        return Optional.ofNullable(settings.variable);
    }

    /** {@return the transformed axis} */
    public int axis() {
        return settings.axis;
    }

    /** {@return the caller's own nodata value, if any} */
    public OptionalDouble nodata() {
        return settings.nodata;
    }

    /** {@return whether each slice is centred and scaled} */
    public boolean isNormalised() {
        return settings.normalised;
    }

    /** {@return whether a video keeps its colours} */
    public boolean keepsColour() {
        return settings.colour;
    }

    private Settings copy() {
        Settings copy = new Settings();
        copy.codec = settings.codec;
        copy.maxError = settings.maxError;
        copy.transformName = settings.transformName;
        copy.transform = settings.transform;
        copy.p = settings.p;
        copy.axisTransforms = settings.axisTransforms;
        copy.axisP = settings.axisP;
        copy.seed = settings.seed;
        copy.precision = settings.precision;
        copy.variable = settings.variable;
        copy.axis = settings.axis;
        copy.nodata = settings.nodata;
        copy.normalised = settings.normalised;
        copy.colour = settings.colour;
        return copy;
    }
}
