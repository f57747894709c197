package dev.starq.codec;

import java.io.Serializable;
import java.util.Arrays;

/** What is applied along the tubes: the projection on some leading directions, and in their complement the wavelet or nothing. */
public final class TubeTransform implements Serializable {
    private static final long serialVersionUID = 1;

    private final int[] axes;
    private final Reflections reflections;
    private final boolean lifted;
    private final byte[] stored;

    private TubeTransform(int[] axes, Reflections reflections, boolean lifted, byte[] stored) {
        this.axes = axes.clone();
        this.reflections = reflections;
        this.lifted = lifted;
        this.stored = stored;
    }

    /**
     * Rebuilds a transform from what an archive holds.
     *
     * @param axes the lengths of the axes that the tubes fold
     * @param stored the directions; empty for those of the DCT
     */
    public static TubeTransform of(int[] axes, int directions, boolean lifted, byte[] stored) {
        int length = Arrays.stream(axes).reduce(1, Math::multiplyExact);
        DamagedStreamException.unless(directions <= length, "it has more directions than slices");
        return new TubeTransform(
                axes,
                stored.length == 0
                        ? Directions.cosines(length, directions)
                        : Directions.decode(stored, length, directions),
                lifted,
                stored.clone());
    }

    public int directions() {
        return reflections.count();
    }

    public boolean isLifted() {
        return lifted;
    }

    public byte[] stored() {
        return stored.clone();
    }

    void forward(double[][] planes, Loop loop) {
        reflections.forward(planes, loop);
        lift(true, planes);
    }

    /** Undoes the transform. The planes from {@code used} on hold zeros. */
    void inverse(double[][] planes, int used, Loop loop) {
        boolean spreads = lifted && used > directions();
        if (spreads) {
            lift(false, planes);
        }
        reflections.inverse(planes, spreads ? planes.length : used, loop);
    }

    /** Without directions, the folded axes still stand apart, and each gets the wavelet. */
    private void lift(boolean forward, double[][] planes) {
        int first = directions(), count = planes.length - first, stride = 1;
        if (!lifted || count == 0) {
            return;
        }
        for (int length : first == 0 && axes.length > 1 ? axes : new int[] {count}) {
            double[][] lines = new double[length][];
            for (int tube = 0; tube < count / length; tube++) {
                int start = first + tube % stride + tube / stride * stride * length;
                for (int s = 0; s < length; s++) {
                    lines[s] = planes[start + s * stride];
                }
                Wavelet.across(forward, lines, length);
                for (int s = 0; s < length; s++) {
                    planes[start + s * stride] = lines[s];
                }
            }
            stride *= length;
        }
    }
}
