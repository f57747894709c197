package dev.starq;

import dev.starq.Basis.Sums;
import dev.starq.kernels.Workers;
import java.util.List;
import java.util.stream.Stream;

/**
 * A basis for each of the axes that the tubes fold, the first running fastest. It is their Kronecker product, applied as one mode
 * product for each axis.
 *
 * @param axes without their scales
 * @param size how many leading columns of the product are kept
 */
record ProductBasis(List<Transform.Parts> axes, int size) implements Basis {

    @Override
    public int length() {
        return bases().stream().mapToInt(Basis::length).reduce(1, Math::multiplyExact);
    }

    @Override
    public boolean isComplex() {
        return bases().stream().anyMatch(Basis::isComplex);
    }

    @Override
    public Tensor matrix() {
        Tensor q = Scratch.onHeap(ElementType.FLOAT64, 1, 1, 1).copyFrom(1.0);
        for (Basis axis : bases()) {
            Tensor inner = q, outer = axis.matrix();
            int rows = inner.rows(), columns = inner.columns();
            q = Scratch.onHeap(
                    ElementType.FLOAT64.complexIf(isComplex()), rows * outer.rows(), columns * outer.columns(), 1);
            for (int j = 0; j < outer.columns(); j++) {
                for (int i = 0; i < outer.rows(); i++) {
                    Tensor block =
                            q.range(Mode.ONE, i * rows, (i + 1) * rows).range(Mode.TWO, j * columns, (j + 1) * columns);
                    Compute.scale(inner, outer.get(i, j, 0), outer.getImaginary(i, j, 0), block, Workers.of(1));
                }
            }
        }
        return q.range(Mode.TWO, 0, size);
    }

    @Override
    public Tensor complement() {
        return DenseBasis.orthonormal(matrix()).complement();
    }

    @Override
    public Basis leading(int p) {
        Transform last = axes.getLast().assemble();
        int kept = Math.ceilDiv(p, innerSize());
        while (!last.canCutAt(kept)) {
            kept++;
        }
        return new ProductBasis(
                Stream.concat(
                                axes.stream().limit(axes.size() - 1L),
                                Stream.of(last.leading(kept).parts()))
                        .toList(),
                p);
    }

    @Override
    public long storage(int p) {
        List<Basis> bases = bases();
        return bases.stream()
                        .limit(bases.size() - 1L)
                        .mapToLong(axis -> axis.storage(axis.size()))
                        .sum()
                + bases.getLast().storage(Math.ceilDiv(p, innerSize()));
    }

    @Override
    public void forward(Tensor a, Tensor out, Sums sums, Scratch scratch, Workers workers) {
        Tensor from = isPacked(a) ? a : scratch.copy(a, a.type());
        int before = 1, left = axes.size();
        for (Basis axis : bases()) {
            Tensor to = target(
                    --left == 0,
                    out,
                    from.type().complexIf(axis.isComplex()),
                    from.slices() / axis.length() * axis.size(),
                    scratch);
            axis.forward(along(from, before, axis.length()), along(to, before, axis.size()), sums, scratch, workers);
            before *= axis.size();
            from = to;
        }
        finish(from, 0, out, workers);
    }

    /** The last axis goes first, and only as far as the wanted slices reach. */
    @Override
    public void back(Tensor hat, int first, Tensor out, Scratch scratch, Workers workers) {
        List<Basis> bases = bases();
        int before = innerSize() * bases.getLast().size(),
                inner = length() / bases.getLast().length();
        Tensor from = hat;
        if (!isPacked(hat) || size < before) {
            from = scratch.zeros(hat.type(), hat.rows(), hat.columns(), before);
            Compute.copy(hat, from.range(Mode.THREE, 0, size), workers);
        }
        for (int i = bases.size() - 1; i >= 0; i--) {
            Basis axis = bases.get(i);
            boolean outermost = i == bases.size() - 1;
            int start = outermost ? first / inner : 0,
                    count = outermost ? Math.ceilDiv(first + out.slices(), inner) - start : axis.length();
            before /= axis.size();
            Tensor to = target(i == 0, out, hat.type(), from.slices() / axis.size() * count, scratch);
            axis.back(along(from, before, axis.size()), start, along(to, before, count), scratch, workers);
            from = to;
        }
        finish(from, first % inner, out, workers);
    }

    private List<Basis> bases() {
        return axes.stream().map(Transform.Parts::basis).toList();
    }

    /** The slices that go with each one of the last axis. */
    private int innerSize() {
        return bases().stream().limit(axes.size() - 1L).mapToInt(Basis::size).reduce(1, Math::multiplyExact);
    }

    /** The last step writes the result itself, if that has its form. */
    private static Tensor target(boolean last, Tensor out, ElementType type, int slices, Scratch scratch) {
        return last && isPacked(out) && out.slices() == slices && out.type() == type
                ? out
                : scratch.tensor(type, out.rows(), out.columns(), slices);
    }

    private static void finish(Tensor result, int first, Tensor out, Workers workers) {
        if (!result.equals(out)) {
            Compute.copy(result.range(Mode.THREE, first, first + out.slices()), out, workers);
        }
    }

    private static boolean isPacked(Tensor a) {
        return a.stride(Mode.ONE) == 1
                && a.stride(Mode.TWO) == a.rows()
                && a.stride(Mode.THREE) == (long) a.rows() * a.columns();
    }

    /** A view of a packed tensor whose tubes run along one folded axis, after axes of {@code before} entries together. */
    private static Tensor along(Tensor a, int before, int length) {
        long rows = a.stride(Mode.THREE) * before;
        Require.range("the number of cells before the last axis", rows, 1, Integer.MAX_VALUE - 1);
        return a.view(new Layout((int) rows, a.slices() / before / length, length, 1, rows * length, rows, a.offset()));
    }
}
