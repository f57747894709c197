package dev.starq.codec;

import java.util.List;
import java.util.function.Function;

/** Stores the leading directions of a {@link TubeTransform}: each in the complement of those before it, through the wavelet. */
final class Directions {
    private Directions() {}

    /** Returns the orthonormal DCT-II, up to a factor for each column. */
    static Reflections cosines(int length, int count) {
        Reflections reflections = new Reflections();
        double[] column = new double[length];
        for (int j = 0; j < count; j++) {
            for (int k = 0; k < length; k++) {
                // In single precision, any good cosine gives the same bits.
                column[k] = (float) StrictMath.cos(Math.PI * (k + 0.5) * j / length);
            }
            reflections.add(reflections.remainder(column));
        }
        return reflections;
    }

    /** Each column is rounded with the step 1, so its norm says how finely it is kept. */
    static byte[] encode(List<double[]> columns) {
        RangeEncoder bits = new RangeEncoder();
        code(bits, columns.size(), reflections -> reflections.remainder(columns.get(reflections.count())));
        return bits.finish();
    }

    static Reflections decode(byte[] bytes, int length, int count) {
        RangeDecoder bits = new RangeDecoder(bytes, 0, bytes.length);
        Reflections reflections = code(bits, count, earlier -> new double[length - earlier.count()]);
        bits.finish();
        return reflections;
    }

    private static Reflections code(Bits bits, int count, Function<Reflections, double[]> next) {
        Reflections reflections = new Reflections();
        BandCoder numbers = new BandCoder(bits, Quantiser.EXACT);
        while (reflections.count() < count) {
            double[] direction = next.apply(reflections);
            Wavelet wavelet = new Wavelet(direction.length, 1);
            wavelet.forward(direction);
            numbers.beginPlane();
            for (Subband band : Subband.ofWavelet(direction.length, 1)) {
                numbers.code(band, direction, direction.length);
            }
            wavelet.inverse(direction);
            reflections.add(direction);
        }
        return reflections;
    }
}
