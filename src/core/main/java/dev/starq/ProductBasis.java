package dev.starq;

import dev.starq.kernels.Workers;
import java.util.List;
import java.util.stream.IntStream;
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
    public TubeMap forward() {
        List<Basis> bases = bases();
        List<TubeMap> maps = bases.stream().map(Basis::forward).toList();
        return (a, out, sums, scratch, workers) -> {
            Tensor from = isPacked(a) ? a : scratch.copy(a, a.type());
            for (int i = 0, before = 1;
                    i < bases.size();
                    before *= bases.get(i++).size()) {
                Basis axis = bases.get(i);
                ElementType type = from.type().complexIf(axis.isComplex());
                Tensor to =
                        target(i == bases.size() - 1, out, type, from.slices() / axis.length() * axis.size(), scratch);
                maps.get(i)
                        .apply(
                                along(from, before, axis.length()),
                                along(to, before, axis.size()),
                                sums,
                                scratch,
                                workers);
                from = to;
            }
            finish(from, 0, out, workers);
        };
    }

    /** The last axis goes first, and only as far as the wanted slices reach. */
    @Override
    public TubeMap back(int first, int count) {
        List<Basis> bases = bases();
        int last = bases.size() - 1,
                whole = innerSize() * bases.getLast().size(),
                inner = length() / bases.getLast().length();
        int start = first / inner, reach = Math.ceilDiv(first + count, inner) - start;
        List<TubeMap> maps = IntStream.rangeClosed(0, last)
                .mapToObj(i -> i == last
                        ? bases.get(i).back(start, reach)
                        : bases.get(i).back(0, bases.get(i).length()))
                .toList();
        return (hat, out, sums, scratch, workers) -> {
            Tensor from = hat;
            if (!isPacked(hat) || size < whole) {
                from = scratch.zeros(hat.type(), hat.rows(), hat.columns(), whole);
                Compute.copy(hat, from.range(Mode.THREE, 0, size), workers);
            }
            for (int i = last, before = whole; i >= 0; i--) {
                int kept = bases.get(i).size(),
                        made = i == last ? reach : bases.get(i).length();
                before /= kept;
                Tensor to = target(i == 0, out, hat.type(), from.slices() / kept * made, scratch);
                maps.get(i).apply(along(from, before, kept), along(to, before, made), sums, scratch, workers);
                from = to;
            }
            finish(from, first % inner, out, workers);
        };
    }

    private List<Basis> bases() {
        return axes.stream().map(Transform.Parts::basis).toList();
    }

    /** Returns the slices that go with each one of the last axis. */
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

    /** Returns a view of a packed tensor whose tubes run along one folded axis, after axes of {@code before} entries together. */
    private static Tensor along(Tensor a, int before, int length) {
        long rows = a.stride(Mode.THREE) * before;
        Require.range("the number of cells before the last axis", rows, 1, Integer.MAX_VALUE - 1);
        return a.view(new Layout((int) rows, a.slices() / before / length, length, 1, rows * length, rows, a.offset()));
    }
}
