package dev.starq.io.internal.compress;

import dev.starq.ApproximationError;
import dev.starq.ElementType;
import dev.starq.TensorSvd;
import dev.starq.Transform;
import dev.starq.formats.array.ModeOrder;
import dev.starq.formats.array.NumberType;
import dev.starq.formats.array.Shape;
import dev.starq.formats.description.Description;
import dev.starq.io.internal.archive.Archive;
import dev.starq.io.internal.archive.ArchiveSizes;
import dev.starq.io.internal.archive.Errors;
import dev.starq.io.internal.archive.FloatMatrix;
import dev.starq.io.internal.archive.MissingCells;
import dev.starq.io.internal.archive.SavedSvd;
import dev.starq.io.internal.archive.StoredFactors;
import dev.starq.io.internal.archive.StoredMatrix;
import java.lang.foreign.Arena;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Makes the archive that holds an SVD without any rounding. */
public final class SvdWriter {

    private SvdWriter() {}

    /** The archive refers to the vectors of the SVD, and to the arena. */
    public static Archive archive(TensorSvd svd, Arena arena) {
        ApproximationError error = svd.error();
        if (Double.isNaN(error.relative())) {
            throw new IllegalArgumentException(
                    "an archive records its error, and that of this SVD is not known; give it with withError");
        }
        SortedTriplets triplets =
                new SortedTriplets(svd.withAllocator(arena), svd.type().isComplex(), arena);
        StoredFactors factors = triplets.asFloats(svd.type().real() == ElementType.FLOAT32);
        ArchiveSizes sizes = factors.sizes();
        List<StoredMatrix> matrices = new ArrayList<>();
        for (int i = 0; i < sizes.axes().size(); i++) {
            Transform axis = svd.transform().axes().get(i);
            if (!sizes.axes().get(i).isNamed()) {
                matrices.add(FloatMatrix.ofColumns(
                        axis.matrix(arena), IntStream.range(0, axis.p()).toArray()));
            }
        }
        Shape shape = Shape.of(sizes.n1(), sizes.n2(), sizes.n3());
        return new Archive(
                new Description("", shape, NumberType.of(svd.type())),
                ModeOrder.PLAIN,
                factors.with(new SavedSvd(error.norm(), svd.transform().gain(), triplets.singularValues(), matrices)),
                MissingCells.of(List.of(), shape, arena),
                null,
                new Errors(error.relative(), error.truncation(), error.projection(), null));
    }
}
