package dev.starq.kernels;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE;
import static java.lang.foreign.ValueLayout.JAVA_FLOAT;

import dev.starq.testkit.Mat;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/** Puts reference matrices into segments, in every layout that the kernels tell apart, and reads them back. */
public final class Stored {

    public enum Layout {
        PACKED,
        PADDED,
        ROW_MAJOR,
        SCATTERED,
        REVERSED,
        HEAP,
        /** The index of the matrices runs fastest, then that of the columns. */
        INTERLEAVED,
        /** Padded columns, with those of all matrices side by side. */
        STACKED
    }

    private Stored() {}

    public static Layout anyLayout(Random random) {
        List<Layout> layouts = List.of(Layout.values());
        return layouts.get(random.nextInt(layouts.size()));
    }

    /** A batch full of NaN, gaps included, in a segment with no byte to spare. */
    public static Batch blank(Element element, Layout layout, int rows, int cols, int count) {
        long rowStride = switch (layout) {
            case ROW_MAJOR -> cols;
            case SCATTERED -> 2;
            case REVERSED -> -1;
            case INTERLEAVED -> (long) cols * count;
            default -> 1;
        };
        long colStride = switch (layout) {
            case ROW_MAJOR -> 1;
            case PADDED -> rows + 3L;
            case SCATTERED -> 2L * rows + 1;
            case INTERLEAVED -> count;
            case STACKED -> (rows + 2L) * count;
            default -> rows;
        };
        long span = Math.abs(rowStride) * (rows - 1) + colStride * (cols - 1) + 1;
        long stride = layout == Layout.INTERLEAVED ? 1 : layout == Layout.STACKED ? rows + 2 : span;
        long bytes = (stride * (count - 1) + span) * element.bytes();
        MemorySegment data = layout == Layout.HEAP
                ? MemorySegment.ofArray(new long[(int) (bytes + 7) / 8]).asSlice(0, bytes)
                : Arena.ofAuto().allocate(bytes, 8);
        data.fill((byte) -1);
        long offset = rowStride < 0 ? rows - 1 : 0;
        return new Batch(data, element, offset, rows, cols, count, rowStride, colStride, stride, false);
    }

    /** The first matrix in the place of all. */
    public static Batch repeated(Batch a) {
        return new Batch(
                a.data(),
                a.element(),
                a.offset(),
                a.rows(),
                a.cols(),
                a.count(),
                a.rowStride(),
                a.colStride(),
                0,
                a.conjugated());
    }

    public static Batch of(Element element, Layout layout, List<Mat> slices) {
        Batch batch = blank(element, layout, slices.getFirst().rows, slices.getFirst().cols, slices.size());
        for (int s = 0; s < slices.size(); s++) {
            Batch matrix = batch.slice(s);
            for (int i = 0; i < matrix.rows(); i++) {
                for (int j = 0; j < matrix.cols(); j++) {
                    for (int part = 0; part < element.parts(); part++) {
                        double value = part == 0 ? slices.get(s).re[i][j] : slices.get(s).im[i][j];
                        long at = place(matrix, i, j)
                                + (long) part * element.real().bytes();
                        if (element.isSingle()) {
                            matrix.data().set(JAVA_FLOAT, at, (float) value);
                        } else {
                            matrix.data().set(JAVA_DOUBLE, at, value);
                        }
                    }
                }
            }
        }
        return batch;
    }

    public static Mat read(Batch batch, long slice) {
        Batch m = batch.slice(slice);
        int sign = m.conjugated() ? -1 : 1;
        return Mat.of(
                (int) m.rows(),
                (int) m.cols(),
                (i, j) -> part(m, place(m, i, j)),
                (i, j) -> m.element().parts() == 1
                        ? 0
                        : sign * part(m, place(m, i, j) + m.element().real().bytes()));
    }

    public static List<Mat> read(Batch batch) {
        return IntStream.range(0, (int) batch.count())
                .mapToObj(s -> read(batch, s))
                .toList();
    }

    public static double epsilon(Element element) {
        return element.isSingle() ? Math.ulp(1f) : Math.ulp(1.0);
    }

    private static long place(Batch m, int row, int col) {
        return (m.offset() + row * m.rowStride() + col * m.colStride())
                * m.element().bytes();
    }

    private static double part(Batch m, long at) {
        return m.element().isSingle() ? m.data().get(JAVA_FLOAT, at) : m.data().get(JAVA_DOUBLE, at);
    }
}
