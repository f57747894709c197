package dev.starq.formats.description;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE_UNALIGNED;

import dev.starq.formats.array.NumberType;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;

/** One pass of a {@link Coding} over doubles. Numbers that are far from anything special take a plain loop, and only the others the full rule. */
final class Recoding {

    private static final int PIECE = 4096;

    /** Beyond this, single floats match a nodata value by overflow. */
    private static final double VAST = 1e30;

    private final boolean decoding;
    private final double scale, offset, least, most;
    private final double[] marks, margins;
    private final DoubleUnaryOperator rule;

    /** @param decoding whether stored numbers become values, or the other way round */
    Recoding(Coding coding, NumberType type, boolean decoding, DoubleUnaryOperator rule) {
        this.decoding = decoding;
        this.rule = rule;
        scale = coding.scale();
        offset = coding.offset();
        least = Math.max(coding.least(), type.nearest(-VAST));
        most = Math.min(coding.most(), type.nearest(VAST));
        marks = DoubleStream.concat(
                        DoubleStream.of(coding.nodata()),
                        coding.others().stream().mapToDouble(Double::doubleValue))
                .filter(Double::isFinite)
                .toArray();
        // Wide enough for rounding to any type, half precision too.
        margins = Arrays.stream(marks)
                .map(mark -> type.hasNan() ? 2e-3 * Math.abs(mark) + 1e-7 : 1)
                .toArray();
    }

    void apply(MemorySegment numbers) {
        double[] piece = new double[PIECE];
        for (long at = 0; at < numbers.byteSize(); at += (long) PIECE * Double.BYTES) {
            int count = (int) Math.min(PIECE, (numbers.byteSize() - at) / Double.BYTES);
            MemorySegment.copy(numbers, JAVA_DOUBLE_UNALIGNED, at, piece, 0, count);
            apply(piece, count);
            MemorySegment.copy(piece, 0, numbers, JAVA_DOUBLE_UNALIGNED, at, count);
        }
    }

    private void apply(double[] piece, int count) {
        for (int i = 0; i < count; i++) {
            double stored = decoding ? piece[i] : (piece[i] - offset) / scale;
            boolean ordinary = stored >= least && stored <= most;
            for (int m = 0; m < marks.length; m++) {
                ordinary &= Math.abs(stored - marks[m]) > margins[m];
            }
            piece[i] = !ordinary ? rule.applyAsDouble(piece[i]) : decoding ? stored * scale + offset : stored;
        }
    }
}
