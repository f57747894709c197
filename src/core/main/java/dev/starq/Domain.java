package dev.starq;

import dev.starq.Basis.Sums;
import dev.starq.kernels.Element;
import dev.starq.kernels.Workers;
import dev.starq.kernels.dense.Norms;
import java.io.Serializable;
import java.util.Arrays;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The transform domain of tensors of one element type: the slices that are computed, and the ways there and back.
 *
 * <p>Under the DFT, the slices of a real tensor come in conjugate pairs. Only one of each is computed, and counts
 * twice. The algebra is written against this class and need not know.
 */
@SuppressWarnings("serial") // Travels as its Form.
final class Domain implements Serializable {

    private record Form(Transform.Parts transform, Element inputType, boolean pairing) implements Serializable {
        private Object readResolve() {
            return new Domain(transform.assemble(), ElementType.of(inputType), pairing);
        }
    }

    private static final long MOST_TUBE_NUMBERS = 1 << 22;

    private final Transform transform;
    private final ElementType inputType;
    private final @Nullable FourierBasis half;
    private final Basis basis;
    /** What the basis leaves of the scale of the transform. */
    private final Transform.Scale scale;

    // These are made on first use.
    private volatile @Nullable TubeMap forward, back;
    private volatile double @Nullable [][] tubes;

    Domain(Transform transform, ElementType inputType, boolean pairing) {
        this.transform = transform;
        this.inputType = inputType;
        boolean paired = pairing
                && transform.isDft()
                && !inputType.isComplex()
                && transform.scale().im() == 0;
        half = paired ? ((FourierBasis) transform.basis()).half() : null;
        Basis unscaled = half != null ? half : transform.basis();
        // A gain that is far from 1 could leave the range of a single-precision matrix.
        double size = transform.scale().magnitude();
        boolean folds = unscaled instanceof FourierBasis && transform.scale().im() == 0 && size > 1e-9 && size < 1e9;
        basis = folds ? ((FourierBasis) unscaled).withGain(transform.scale().re()) : unscaled;
        scale = folds ? Transform.Scale.ONE : transform.scale();
    }

    static Domain of(Transform transform, ElementType inputType) {
        return transform.domain(inputType, true);
    }

    /** Returns this domain with all p slices computed. */
    static Domain unpaired(Transform transform, ElementType inputType) {
        return transform.domain(inputType, false);
    }

    Transform transform() {
        return transform;
    }

    ElementType inputType() {
        return inputType;
    }

    ElementType sliceType() {
        return inputType.complexIf(transform.isComplex());
    }

    ElementType resultType() {
        return half != null ? inputType : sliceType();
    }

    /** Returns the number of computed slices. */
    int count() {
        return basis.size();
    }

    /** Returns how many of the transform's slices a computed one stands for. */
    int weight(int computed) {
        return half != null && half.isPaired(computed) ? 2 : 1;
    }

    /** Returns the computed slice behind one of the transform's p slices. */
    int computed(int slice) {
        return half != null ? (slice + 1) / 2 : slice;
    }

    /** Returns the first of the transform's slices that a computed one stands for. */
    int firstOf(int computed) {
        return computed == 0 ? 0 : sizeOf(computed);
    }

    /** Returns whether one of the transform's slices is the conjugate of the computed one. */
    boolean isMirror(int slice) {
        return half != null && slice > 0 && slice % 2 == 0;
    }

    /** Returns how many of the transform's slices the first so many computed slices stand for. */
    int sizeOf(int computed) {
        return half != null ? Math.min(2 * computed - 1, transform.p()) : computed;
    }

    Domain leading(int computed) {
        return computed == count() ? this : of(transform.leading(sizeOf(computed)), inputType);
    }

    /** Returns whether the slices are the tensor's own. */
    boolean isIdentity() {
        return basis instanceof IdentityBasis && transform.scale().equals(Transform.Scale.ONE);
    }

    /** Returns whether the slices are the tensor's own, and all of them are kept. */
    boolean changesNothing() {
        return isIdentity() && count() == transform.length();
    }

    /** Returns the computed slices, not to be written to: under the identity they are a view of the input. */
    Tensor forward(Tensor a, Sums sums, Scratch scratch) {
        if (isIdentity()) {
            return a.range(Mode.THREE, 0, count());
        }
        return forwardInto(a, scratch.tensor(sliceType(), a.rows(), a.columns(), count()), sums, scratch);
    }

    Tensor forwardInto(Tensor a, Tensor out, Sums sums, Scratch scratch) {
        if (out.isByRows()) {
            return forwardInto(a.transposeSlices(), out.transposeSlices(), sums, scratch)
                    .transposeSlices();
        }
        if (out.stride(Mode.ONE) != 1 || out.isConjugated()) {
            return Compute.copy(
                    forwardInto(a, scratch.like(out), sums, scratch),
                    out,
                    scratch.execution().quiet());
        }
        boolean widen = !basis.isComplex() && a.type() != out.type();
        TubeMap map = forward;
        if (map == null) {
            forward = map = basis.forward();
        }
        map.apply(
                widen ? scratch.copy(a, out.type()) : a,
                out,
                sums,
                scratch,
                scratch.execution().workers("transforming"));
        return rescale(out, scale.re(), -scale.im(), scratch);
    }

    /** Overwrites {@code out} with the slices of the result from {@code first} on. */
    Tensor backInto(Tensor hat, int first, Tensor out, Scratch scratch) {
        if (out.isByRows()) {
            return backInto(hat.transposeSlices(), first, out.transposeSlices(), scratch)
                    .transposeSlices();
        }
        if (out.stride(Mode.ONE) != 1 || out.isConjugated()) {
            return Compute.copy(
                    backInto(hat, first, scratch.like(out), scratch),
                    out,
                    scratch.execution().quiet());
        }
        double size = scale.magnitude();
        TubeMap map = out.slices() < basis.length() ? basis.back(first, out.slices()) : back;
        if (map == null) {
            back = map = basis.back(0, basis.length());
        }
        map.apply(hat, out, Sums.FAST, scratch, scratch.execution().workers("transforming back"));
        return rescale(out, scale.re() / size / size, scale.im() / size / size, scratch);
    }

    /** Returns room for the computed slices of a result. Where the transform changes nothing, it is the result itself. */
    Tensor slicesFor(Tensor out, Scratch scratch) {
        return changesNothing() ? out : scratch.tensor(sliceType(), out.rows(), out.columns(), count());
    }

    /** Turns such slices into the result. */
    Tensor finish(Tensor slices, Tensor out, Scratch scratch) {
        return changesNothing() ? out : backInto(slices, 0, out, scratch);
    }

    /** Writes the star product of the tensor that has some computed slices with b. */
    void multiplyInto(Tensor hat, Tensor b, Tensor out, Scratch scratch) {
        Tensor right = forward(b, Sums.FAST, scratch), product = slicesFor(out, scratch);
        Compute.multiply(
                hat.batch(), right.batch(), product, scratch.execution().workers("facewise product"));
        finish(product, out, scratch);
    }

    /** Returns, for each part of each computed slice, the parts of the tube that it becomes; null if that would be large. */
    double @Nullable [][] tubes() {
        int rows = count() * sliceType().element.parts(), length = transform.length();
        double[][] known = tubes;
        if (known == null && (long) rows * Math.max(length, count()) <= MOST_TUBE_NUMBERS) {
            Domain wide = transform.domain(inputType.wide(), half != null);
            try (Scratch scratch = new Scratch(Execution.onThreads(1))) {
                Tensor all = scratch.tensor(wide.resultType(), rows, 1, length);
                wide.backInto(Matrices.unitTubes(wide.sliceType(), count()), 0, all, scratch);
                tubes = known = IntStream.range(0, rows)
                        .mapToObj(i -> all.tube(i, 0).toDoubleArray())
                        .toArray(double[][]::new);
            }
        }
        return known;
    }

    /** Returns the norm of all p slices. */
    double norm(Tensor hat, Workers workers) {
        double once = Compute.norm(hat, workers);
        if (half == null || count() == 1) {
            return once;
        }
        int pairsEnd = half.isPaired(count() - 1) ? count() : count() - 1;
        return Math.hypot(once, Compute.norm(hat.range(Mode.THREE, 1, pairsEnd), workers));
    }

    /** Returns the norm of all p slices from the norms of the computed ones. */
    double norm(double[] sliceNorms) {
        double[] weighted = new double[sliceNorms.length];
        Arrays.setAll(weighted, k -> Math.sqrt(weight(k)) * sliceNorms[k]);
        return Norms.of(weighted, 0, weighted.length);
    }

    /** Returns the nuclear norm of the tensor whose computed slices have these singular values. */
    double nuclearNorm(double[][] values) {
        double sum = 0, scale = transform.scale().magnitude();
        for (int i = 0; i < values.length; i++) {
            sum += weight(i) * Arrays.stream(values[i]).sum();
        }
        return sum / scale / scale;
    }

    /** Returns a number for each of the transform's p slices, from that of each computed one. */
    int[] unfold(IntUnaryOperator ofComputed) {
        int[] all = new int[transform.p()];
        Arrays.setAll(all, k -> ofComputed.applyAsInt(computed(k)));
        return all;
    }

    private Object writeReplace() {
        return new Form(transform.parts(), inputType.element, half != null);
    }

    private static Tensor rescale(Tensor a, double re, double im, Scratch scratch) {
        return re == 1 && im == 0
                ? a
                : Compute.scale(a, re, im, a, scratch.execution().quiet());
    }
}
