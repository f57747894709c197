package dev.starq.io;

import dev.starq.Transform;
import java.util.List;
import java.util.OptionalDouble;
import java.util.OptionalInt;

/**
 * What a .starq archive holds. It is immutable, and refers to no file or arena. Errors are Frobenius norms, relative to
 * the source's.
 *
 * <p>Only starq implements this interface, and a later release may add to it.
 */
public interface ArchiveInfo {

    /** {@return the sizes of the source array, which may have any number of axes} */
    List<Integer> shape();

    /** {@return the NumPy name of the source's numbers, such as {@code int16}} */
    String dtype();

    /** {@return the transformed axis of the source, counted from 0} */
    int axis();

    /** {@return how the slices are stored} */
    Codec codec();

    /** {@return the {@linkplain Transform#name name} of the transform, or {@code wavelet} for that along the tubes} */
    String transformName();

    /** {@return the number of slices of the transform} */
    int p();

    /** {@return how many triplets each of the p slices keeps, in a new array} It is empty under the wavelet codec. */
    int[] multirank();

    /** {@return the sum of the multirank} */
    long implicitRank();

    /** {@return the error of what the file holds, rounding included, over the cells that are not missing} */
    double relativeError();

    /** {@return what is lost with the discarded singular values, before rounding} Under the wavelet codec it is the whole error. */
    double truncationError();

    /** {@return what is lost outside the columns of the transform} The wavelet codec does not tell it apart, and gives 0. */
    double projectionError();

    /** {@return the root of the mean squared error of the valid cells, in their units; empty if the archive does not record it} */
    OptionalDouble rmse();

    /** {@return the largest error of a valid cell; empty if the archive does not record it} */
    OptionalDouble maxError();

    /** {@return the largest RMSE of a slice over that slice's standard deviation; empty if the archive does not record it} Constant slices are left out. */
    OptionalDouble worstSliceError();

    /** {@return the slice that has the {@link #worstSliceError}, counted from 0} */
    OptionalInt worstSlice();

    /** {@return whether the slices were centred and scaled} The truncation and projection errors are then those of the normalised tensor. */
    boolean isNormalised();

    /** {@return what a person should know of the compression that has just made this archive} Examples are dropped colours, or an error that hides most of the variation. They are not stored. */
    List<String> warnings();

    /** {@return n1 n2 n3 over the paper's count of stored numbers, which says little about bytes} Under the wavelet codec it is the ratio of the bytes. */
    double compressionRatio();

    /** {@return how the factors are stored: {@code quantised}, {@code float64} or {@code float32}} */
    String precision();

    /** {@return how many cells held NaN or a nodata value} */
    long missingCells();

    /** {@return the size of the file} */
    long bytes();
}
