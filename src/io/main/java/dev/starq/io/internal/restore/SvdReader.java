package dev.starq.io.internal.restore;

import dev.starq.ElementType;
import dev.starq.Execution;
import dev.starq.Mode;
import dev.starq.StarAlgebra;
import dev.starq.Tensor;
import dev.starq.TensorOps;
import dev.starq.TensorQr;
import dev.starq.TensorSvd;
import dev.starq.Transform;
import dev.starq.Truncation;
import dev.starq.formats.array.NumberType;
import dev.starq.io.internal.archive.Archive;
import dev.starq.io.internal.archive.ArchiveSizes;
import dev.starq.io.internal.archive.Axis;
import dev.starq.io.internal.archive.Errors;
import dev.starq.io.internal.archive.SavedSvd;
import dev.starq.io.internal.archive.StoredFactors;
import dev.starq.io.internal.archive.StoredMatrix;
import java.lang.foreign.Arena;
import java.lang.foreign.SegmentAllocator;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.stream.IntStream;

/** Turns an archive of the svd codec into an SVD that rebuilds the same numbers. */
public final class SvdReader {

    /** A stored Q whose columns are orthonormal to this was not rounded. */
    private static final double ROUNDING = 1e-13;

    private final StoredFactors factors;
    private final ArchiveSizes sizes;
    private final Arena arena;
    private final Execution execution;

    /** The slice of each triplet under the transform that is made here. */
    private final int[] places;

    private SvdReader(StoredFactors factors, Arena arena, Execution execution) {
        this.factors = factors;
        this.arena = arena;
        this.execution = execution;
        sizes = factors.sizes();
        places = new int[factors.slices().length];
    }

    /** Takes what it needs only during the call from the arena. */
    public static TensorSvd read(Archive archive, SegmentAllocator allocator, Execution execution, Arena arena) {
        if (!(archive.body() instanceof StoredFactors factors)) {
            throw new IllegalArgumentException("the archive is of the wavelet codec, which stores no SVD");
        }
        if (archive.normalisation() != null) {
            throw new IllegalArgumentException(
                    "the slices of the archive are normalised, so its SVD is not that of the source");
        }
        SavedSvd saved = factors.saved();
        boolean single = saved != null && archive.description().type().real() == NumberType.FLOAT32;
        Errors errors = archive.errors();
        double whole = errors.relative(), projection = Math.min(whole, errors.projection());
        TensorSvd svd = new SvdReader(factors, arena, execution)
                .assemble(single ? ElementType.FLOAT32 : ElementType.FLOAT64, allocator);
        if (saved != null) {
            return svd.withError(saved.norm(), errors.truncation(), errors.projection());
        }
        double cells = (double)
                (archive.description().shape().count() - archive.missing().count());
        double norm = errors.cells() == null || whole == 0
                ? Double.NaN
                : errors.cells().rmse() * Math.sqrt(cells) / whole;
        return svd.withError(norm, Math.sqrt((whole - projection) * (whole + projection)), projection);
    }

    private TensorSvd assemble(ElementType precision, SegmentAllocator allocator) {
        Transform transform = transform();
        boolean complex = sizes.complex() || transform.isComplex();
        int[] order = IntStream.range(0, places.length)
                .boxed()
                .sorted(Comparator.comparingInt(t -> places[t]))
                .mapToInt(t -> t)
                .toArray();
        Tensor u = columns(factors.u(), order, complex ? precision.complex() : precision, allocator);
        Tensor v = columns(factors.v(), order, u.type(), allocator);
        SavedSvd saved = factors.saved();
        double[] values = Arrays.stream(order)
                .mapToDouble(t -> saved == null ? factors.value(t) : saved.values()[t])
                .toArray();
        int[] ranks = new int[transform.p()];
        for (int place : places) {
            ranks[place]++;
        }
        boolean rounded = saved == null && !factors.precision().equals("float64");
        for (int k = 0, first = 0; rounded && k < ranks.length; first += ranks[k++]) {
            if (ranks[k] > 0) {
                repair(
                        u.range(Mode.TWO, first, first + ranks[k]),
                        values,
                        first,
                        v.range(Mode.TWO, first, first + ranks[k]));
            }
        }
        return StarAlgebra.of(transform, allocator, execution)
                .assemble(
                        sizes.complex() ? precision.complex() : precision,
                        sizes.isNamed() ? factors.multirank() : ranks,
                        u,
                        values,
                        v);
    }

    /** Returns the transform. Of a Q that the command has stored, it has only the columns that some triplet uses. */
    private Transform transform() {
        SavedSvd saved = factors.saved();
        Iterator<StoredMatrix> stored = (saved == null ? factors.q() : saved.matrices()).iterator();
        Transform[] axes = new Transform[sizes.axes().size()];
        for (int i = 0, stride = 1; i < axes.length; stride *= axes[i++].p()) {
            Axis axis = sizes.axes().get(i);
            int[] kept = axis.isNamed() || saved != null
                    ? IntStream.range(0, axis.p()).toArray()
                    : axis.used(factors.slices());
            axes[i] = axis.isNamed() ? axis.namedTransform() : of(stored.next(), kept.length, saved != null);
            for (int t = 0; t < places.length; t++) {
                places[t] += stride * Arrays.binarySearch(kept, axis.column(factors.slices()[t]));
            }
        }
        Transform all = Transform.alongAxes(axes);
        return saved == null ? all : sizes.isNamed() ? all.scaled(saved.gain()) : all.leading(sizes.p());
    }

    /** @param forward whether the matrix gives the way forward, rather than the way back */
    private Transform of(StoredMatrix matrix, int count, boolean forward) {
        if (count == 0) {
            return Transform.identity(matrix.rows(), 1);
        }
        Tensor q = columns(matrix, IntStream.range(0, count).toArray(), matrix.type(), arena),
                adjoint = q.transposeSlices().conjugate();
        TensorOps ops = TensorOps.of(arena, execution);
        StarAlgebra plain = StarAlgebra.of(Transform.identity(1, 1), arena, execution);
        if (ops.subtract(ops.facewiseProduct(adjoint, q), plain.identity(q.type(), count))
                        .norm()
                <= ROUNDING * count) {
            return Transform.orthonormal(q);
        }
        return Transform.fullRank(forward ? adjoint : plain.pseudoInverse(q));
    }

    /** Rounded vectors are not quite orthonormal. This replaces the triplets of a slice by the true ones of their sum. */
    private void repair(Tensor u, double[] values, int first, Tensor v) {
        try (Arena local = Arena.ofConfined()) {
            TensorOps ops = TensorOps.of(local, execution);
            StarAlgebra plain = StarAlgebra.of(Transform.identity(1, 1), local, execution);
            TensorQr qr = plain.qr(u);
            Tensor row = Tensor.allocate(local, u.type(), 1, u.columns(), 1).setAll((_, j, _) -> values[first + j]);
            Tensor left = ops.elementwiseProduct(
                    qr.r(), row.broadcast(Mode.ONE, qr.r().rows()));
            TensorSvd svd =
                    plain.svd(ops.facewiseProduct(left, v.transposeSlices().conjugate()), Truncation.thin());
            ops.facewiseProductInto(qr.q(), svd.leftVectors(0), u);
            v.copyFrom(svd.rightVectors(0));
            System.arraycopy(svd.singularValues(0), 0, values, first, u.columns());
        }
    }

    private static Tensor columns(StoredMatrix from, int[] order, ElementType type, SegmentAllocator allocator) {
        Tensor to = Tensor.allocate(allocator, type, from.rows(), order.length, 1);
        for (int j = 0; j < order.length; j++) {
            Tensor column = to.range(Mode.TWO, j, j + 1);
            (from.parts() == 1 ? column.realPart() : column).copyFrom(from.column(order[j]));
        }
        return to;
    }
}
