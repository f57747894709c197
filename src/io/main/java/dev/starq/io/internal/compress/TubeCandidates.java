package dev.starq.io.internal.compress;

import dev.starq.Mode;
import dev.starq.PartitionedTensor;
import dev.starq.Tensor;
import dev.starq.Transform;
import dev.starq.codec.Candidates;
import dev.starq.codec.TubeTransform;
import dev.starq.formats.array.Grid;
import dev.starq.formats.array.Shape;
import dev.starq.io.Compression;
import dev.starq.io.internal.archive.StoredTiles;
import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Says which transforms along the tubes a {@link Compression} allows the wavelet codec. */
public final class TubeCandidates {
    /** The name that {@link Compression#wavelet} gives the transform, as long as the codec may choose. */
    public static final String AUTO = "auto";

    /** More columns of U3 seldom repay their bytes. */
    private static final int MAX_FITTED = 256;

    /** Unasked, U3 is not fitted if its Gram matrix has a longer side. */
    private static final int MAX_GRAM = 4096;

    private TubeCandidates() {}

    static void check(Compression how) {
        if (TransformChoice.isLearned(how) || TransformChoice.isComplex(how)) {
            throw new IllegalArgumentException("the wavelet codec takes no learned or complex transform, such as "
                    + how.transformName() + "; the svd codec does");
        }
    }

    /** Returns whether the codec would try U3, if memory allows. */
    public static boolean wouldFit(Compression how, Shape folded) {
        long side = Math.min(folded.size(2), (long) folded.size(0) * folded.size(1));
        return how.transformName().equals(AUTO) && side > 1 && side <= MAX_GRAM;
    }

    /** Returns whether the codec must fit U3. */
    public static boolean mustFit(Compression how) {
        return TransformChoice.isFitted(how)
                || (how.transformName().equals(AUTO) && how.p().isPresent());
    }

    /** Returns the most directions that a transform may have. */
    public static int directions(Compression how, Shape folded) {
        int searched = (int) Math.min(Math.min(MAX_FITTED, folded.size(2)), (long) folded.size(0) * folded.size(1));
        return how.transformName().equals("identity")
                ? 0
                : isSearched(how) ? searched : Math.min(StoredTiles.MAX_DIRECTIONS, TransformChoice.size(how, folded));
    }

    /** Returns whether the number of directions is open. */
    private static boolean isSearched(Compression how) {
        return how.p().isEmpty()
                && how.transform().isEmpty()
                && how.axisTransforms().isEmpty()
                && List.of(AUTO, "data", "dct").contains(how.transformName());
    }

    static Candidates of(PartitionedTensor a, Shape shape, Compression how, boolean mayFit) {
        Shape folded = Grid.folded(shape, how.axis());
        int[] axes = Grid.tubeAxes(shape, how.axis());
        boolean auto = how.transformName().equals(AUTO), searched = isSearched(how);
        int n3 = folded.size(2),
                most = auto && searched && !(mayFit && wouldFit(how, folded)) ? 0 : directions(how, folded);
        int slices = searched ? n3 : Math.min(n3, TransformChoice.size(how, folded));
        List<double[]> columns = List.of();
        if (most > 0 && !how.transformName().equals("dct")) {
            Transform transform = searched
                    ? Transform.fitted(a, most)
                    : TransformChoice.make(how, shape, TransformChoice.fitterOf(a));
            columns = columns(transform, Math.min(most, n3));
        }
        return new Candidates(
                axes, columns, searched ? auto ? 0 : 1 : Math.min(most, n3), Math.min(most, n3), slices, searched);
    }

    private static List<double[]> columns(Transform transform, int count) {
        try (Arena arena = Arena.ofConfined()) {
            Tensor q = transform.matrix(arena);
            return IntStream.range(0, count)
                    .mapToObj(j -> {
                        Tensor column = q.range(Mode.TWO, j, j + 1);
                        double norm = column.norm();
                        return Arrays.stream(column.toDoubleArray())
                                .map(value -> norm == 0 ? 0 : value / norm)
                                .toArray();
                    })
                    .toList();
        }
    }

    static String nameOf(TubeTransform tubes, Compression how) {
        if (tubes.directions() == 0) {
            return tubes.isLifted() ? "wavelet" : "identity";
        }
        return how.transformName().equals(AUTO) ? "data" : how.transformName();
    }
}
