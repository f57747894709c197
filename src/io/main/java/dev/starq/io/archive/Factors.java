package dev.starq.io.archive;

import dev.starq.ApproximationError;
import dev.starq.ElementType;
import dev.starq.Execution;
import dev.starq.Mode;
import dev.starq.StarAlgebra;
import dev.starq.Tensor;
import dev.starq.TensorOps;
import dev.starq.TensorSvd;
import dev.starq.Transform;
import dev.starq.io.array.FormatException;
import dev.starq.io.array.NumberType;
import dev.starq.io.array.Shape;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SegmentAllocator;
import java.util.Arrays;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** The triplets exactly as an archive holds them. Errors are measured on these, so they are those of the file. */
final class Factors {

    /** Up to this many slices are restored one at a time, without the p transformed ones. */
    private static final int FEW = 4;

    private final Frame frame;
    private final int[] slices;
    private final double[] values;
    /** What the values are whole multiples of, or 0 if they are floats. */
    private final double step;

    private final Columns u;
    private final Columns v;
    /** A column for each slice that has a triplet. */
    private final @Nullable Columns q;

    Factors(Frame frame, int[] slices, double[] values, double step, Columns u, Columns v, @Nullable Columns q) {
        this.frame = frame;
        this.slices = slices;
        this.values = values;
        this.step = step;
        this.u = u;
        this.v = v;
        this.q = q;
    }

    static Factors read(Frame frame, ZipReader zip) throws IOException {
        int count = zip.shape("slice").size(0);
        int[] slices = zip.integers("slice", count, 0, frame.p() - 1);
        if (Arrays.stream(slices).anyMatch(frame::isMirror)) {
            throw new FormatException("the array 'slice' names a negative frequency of a real tensor");
        }
        return new Factors(
                frame,
                slices,
                zip.numbers("s", count),
                zip.has("step") ? zip.numbers("step", 1)[0] : 0,
                columns("u", zip, frame.n1(), count),
                columns("v", zip, frame.n2(), count),
                frame.isNamed() ? null : columns("q", zip, frame.n3(), used(slices).length));
    }

    void write(ZipWriter zip) throws IOException {
        zip.numbers(
                "slice",
                frame.p() <= 256 ? NumberType.UINT8 : NumberType.INT32,
                Arrays.stream(slices).asDoubleStream().toArray());
        zip.numbers("s", step > 0 ? NumberType.INT32 : NumberType.FLOAT64, values);
        if (step > 0) {
            zip.numbers("step", NumberType.FLOAT64, step);
        }
        u.write("u", zip);
        v.write("v", zip);
        if (q != null) {
            q.write("q", zip);
        }
    }

    Frame frame() {
        return frame;
    }

    String precision() {
        return u instanceof FloatColumns floats ? floats.single() ? "float32" : "float64" : "quantised";
    }

    int[] multirank() {
        int[] ranks = new int[frame.p()];
        for (int slice : slices) {
            for (int k = slice; k < slice + frame.weight(slice); k++) {
                ranks[k]++;
            }
        }
        return ranks;
    }

    /** The frontal slices {@code from} up to {@code to}. */
    Tensor restore(int from, int to, SegmentAllocator allocator, Execution execution) {
        if (slices.length == 0) {
            return Tensor.allocate(
                    allocator,
                    frame.complex() ? ElementType.COMPLEX128 : ElementType.FLOAT64,
                    frame.n1(),
                    frame.n2(),
                    to - from);
        }
        try (Arena scratch = Arena.ofShared()) {
            if (q == null) {
                StarAlgebra star = StarAlgebra.of(frame.namedTransform(), allocator, execution);
                return assemble(star, frame.complex(), multirank(), scratch).reconstruct(from, to);
            }
            // A rounded Q is not quite orthonormal, so it is applied as a plain matrix.
            Tensor rows = q.decode(scratch).range(Mode.ONE, from, to);
            Tensor restored = to - from <= FEW
                    ? sliceBySlice(rows, allocator, scratch, execution)
                    : throughDomain(rows, allocator, scratch, execution);
            return frame.complex() ? restored : restored.realPart();
        }
    }

    private Tensor throughDomain(Tensor rows, SegmentAllocator allocator, Arena scratch, Execution execution) {
        int[] ranks = Arrays.stream(multirank()).filter(rank -> rank > 0).toArray();
        StarAlgebra star = StarAlgebra.of(Transform.identity(ranks.length, ranks.length), scratch, execution);
        Tensor hat = assemble(star, u.decode(scratch).type().isComplex(), ranks, scratch)
                .reconstruct();
        Tensor matrix = Tensor.allocate(scratch, hat.type(), rows.rows(), rows.columns(), 1)
                .copyFrom(rows);
        return TensorOps.of(allocator, execution).modeProduct(hat, Mode.THREE, matrix);
    }

    /** Weights each triplet by its entry in a row of Q, which makes a slice one matrix product. */
    private Tensor sliceBySlice(Tensor rows, SegmentAllocator allocator, Arena scratch, Execution execution) {
        TensorOps ops = TensorOps.of(scratch, execution);
        Tensor left = u.decode(scratch), right = ops.facewiseTranspose(v.decode(scratch));
        Tensor weighted = Tensor.allocate(scratch, left.type(), left.rows(), left.columns(), 1);
        Tensor out = Tensor.allocate(allocator, left.type(), frame.n1(), frame.n2(), rows.rows());
        int[] used = used(slices);
        for (int k = 0; k < rows.rows(); k++) {
            for (int t = 0; t < slices.length; t++) {
                int column = Arrays.binarySearch(used, slices[t]);
                double re = value(t) * rows.get(k, column, 0), im = value(t) * rows.getImaginary(k, column, 0);
                try (Arena one = Arena.ofConfined()) {
                    copyColumn(
                            TensorOps.of(one, execution).scale(left.range(Mode.TWO, t, t + 1), re, im), 0, weighted, t);
                }
            }
            ops.facewiseProductInto(weighted, right, out.slice(k));
        }
        return out;
    }

    private double value(int triplet) {
        return step > 0 ? values[triplet] * step : values[triplet];
    }

    /** Puts the triplets in the order of their slices. */
    private TensorSvd assemble(StarAlgebra star, boolean complex, int[] ranks, Arena scratch) {
        int[] next = new int[frame.p() + 1];
        for (int slice : slices) {
            next[slice + 1]++;
        }
        for (int k = 0; k < frame.p(); k++) {
            next[k + 1] += next[k];
        }
        Tensor left = u.decode(scratch), right = v.decode(scratch);
        Tensor sortedLeft = Tensor.allocate(scratch, left.type(), left.rows(), slices.length, 1);
        Tensor sortedRight = Tensor.allocate(scratch, right.type(), right.rows(), slices.length, 1);
        double[] sorted = new double[slices.length];
        for (int t = 0; t < slices.length; t++) {
            int place = next[slices[t]]++;
            copyColumn(left, t, sortedLeft, place);
            copyColumn(right, t, sortedRight, place);
            sorted[place] = value(t);
        }
        ElementType type = complex ? ElementType.COMPLEX128 : ElementType.FLOAT64;
        return star.assemble(type, ranks, sortedLeft, sorted, sortedRight, ApproximationError.of(0, 0, 0));
    }

    /** The distinct slices, ascending. */
    static int[] used(int[] slices) {
        BitSet used = new BitSet();
        for (int slice : slices) {
            used.set(slice);
        }
        return used.stream().toArray();
    }

    static void copyColumn(Tensor from, int column, Tensor to, int target) {
        if (from.stride(Mode.ONE) != 1 || from.type() != to.type()) {
            to.range(Mode.TWO, target, target + 1).copyFrom(from.range(Mode.TWO, column, column + 1));
            return;
        }
        long bytes = from.type().bytes();
        MemorySegment.copy(
                from.segment(),
                (from.offset() + column * from.stride(Mode.TWO)) * bytes,
                to.segment(),
                target * to.stride(Mode.TWO) * bytes,
                from.rows() * bytes);
    }

    private static Columns columns(String name, ZipReader zip, int rows, int count) throws IOException {
        if (!zip.has(name)) {
            return IntegerColumns.read(name, zip, rows, count);
        }
        return new FloatColumns(
                zip.matrix(name, Shape.of(rows, count)),
                zip.zip().describe(name).type().real() == NumberType.FLOAT32);
    }
}
