package dev.starq;

import dev.starq.Basis.Sums;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Builds parts of the tensor that some factors stand for, at a cost that follows the part. Arguments are checked already. */
record Rebuilder(Domain domain, SliceFactors factors, Execution execution) {

    /** The transformed slices of a strip may always take so many elements, which stay in L2. */
    private static final int MIN_STRIP_ELEMENTS = 1 << 16;

    /** Writing an entry of a transformed slice and reading it again takes as long as so many multiply-adds. */
    private static final int TRAFFIC = 16;

    /** Takes the transformed slices of a strip of columns back. */
    private interface InverseTransform {
        void apply(Tensor hat, Tensor strip, Scratch scratch);
    }

    void block(int row, int column, int slice, Tensor out) {
        if (domain.isIdentity() && slice == 0 && out.slices() == domain.count()) {
            try (Scratch scratch = new Scratch(execution)) {
                factors.multiplyInto(out, row, column, scratch);
            }
        } else if (suitsSums(out.slices())) {
            list(row, column, IntStream.range(slice, slice + out.slices()).toArray(), out);
        } else {
            inStrips(row, column, out, (hat, strip, scratch) -> domain.backInto(hat, slice, strip, scratch));
        }
    }

    void list(int row, int column, int[] slices, Tensor out) {
        double[][] tubes = domain.tubes();
        if (tubes == null || domain.sliceType().isComplex()) {
            inStrips(row, column, out, (hat, strip, scratch) -> {
                for (int i = 0; i < slices.length; i++) {
                    domain.backInto(hat, slices[i], strip.slice(i), scratch);
                }
            });
        } else if (suitsSums(slices.length)) {
            for (int i = 0; i < slices.length; i++) {
                int slice = slices[i];
                try (Scratch scratch = new Scratch(execution)) {
                    factors.sumInto(out.slice(i), row, column, k -> tubes[k][slice], scratch);
                }
            }
        } else {
            TubeMap rows = new TubeProduct(Scratch.onHeap(ElementType.FLOAT64, slices.length, tubes.length, 1)
                    .setAll((i, k, _) -> tubes[k][slices[i]]));
            inStrips(
                    row,
                    column,
                    out,
                    (hat, strip, scratch) -> rows.apply(hat, strip, Sums.FAST, scratch, execution.quiet()));
        }
    }

    void tube(int row, int column, double[] out) {
        int parts = domain.sliceType().element.parts();
        double[][] tubes = domain.isIdentity() ? null : domain.tubes();
        if (tubes == null && !domain.isIdentity()) {
            Tensor tube = Tensor.wrap(
                    MemorySegment.ofArray(out),
                    domain.resultType().wide(),
                    1,
                    1,
                    domain.transform().length());
            try (Scratch scratch = new Scratch(execution)) {
                Tensor own = scratch.tensor(domain.resultType(), 1, 1, tube.slices());
                block(row, column, 0, own);
                tube.copyFrom(own);
            }
            return;
        }
        Arrays.fill(out, 0);
        for (int i = 0; i < parts * domain.count(); i++) {
            double entry = factors.entry(row, column, i / parts, i % parts);
            if (tubes == null) {
                out[i] = entry;
            } else {
                add(entry, tubes[i], out);
            }
        }
    }

    private static void add(double factor, double[] tube, double[] out) {
        for (int t = 0; t < out.length; t++) {
            out[t] += factor * tube[t];
        }
    }

    /** Returns whether so many real slices are built sooner as one product of all triplets each than through the transformed slices. */
    private boolean suitsSums(int slices) {
        return !domain.sliceType().isComplex()
                && !factors.isFull()
                && (long) (slices - 1) * factors.total() < (long) (TRAFFIC + slices) * domain.count()
                && slices < domain.transform().length()
                && domain.tubes() != null;
    }

    /** In strips of columns, the transformed slices take about as much memory as the result. */
    private void inStrips(int row, int column, Tensor out, InverseTransform back) {
        long room = Math.max(MIN_STRIP_ELEMENTS, out.elementCount());
        int width = Math.clamp(room / out.rows() / domain.count(), 1, out.columns());
        for (int first = 0, end; first < out.columns(); first = end) {
            end = first + Math.min(width, out.columns() - first);
            Tensor strip = out.range(Mode.TWO, first, end);
            try (Scratch scratch = new Scratch(execution)) {
                Tensor hat = scratch.laidOutLike(strip, domain.sliceType(), domain.count());
                back.apply(factors.multiplyInto(hat, row, column + first, scratch), strip, scratch);
            }
        }
    }
}
