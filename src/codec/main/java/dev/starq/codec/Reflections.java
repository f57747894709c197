package dev.starq.codec;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * A product of Householder reflections, I - A V', which turns given directions into the first axes. It is orthogonal however coarsely
 * the directions were stored, and the other axes complete them to a basis for nothing.
 */
final class Reflections implements Serializable {
    private static final long serialVersionUID = 1;

    private final ArrayList<double[]> a = new ArrayList<>(), v = new ArrayList<>();

    int count() {
        return v.size();
    }

    /** Returns the coordinates of a tube on the axes that no direction has taken yet. */
    double[] remainder(double[] tube) {
        double[] turned = tube.clone();
        for (int j = 0; j < count(); j++) {
            Planes.add(turned, -Planes.dot(a.get(j), tube), v.get(j), 0, tube.length);
        }
        return Arrays.copyOfRange(turned, count(), tube.length);
    }

    /** Takes the next direction, given as its {@link #remainder}. Zeros stand for the next axis as it is. */
    void add(double[] direction) {
        int first = count();
        double[] normal = new double[first + direction.length];
        System.arraycopy(direction, 0, normal, first, direction.length);
        double norm = Math.sqrt(Planes.dot(normal, normal));
        normal[first] += norm == 0 ? 1 : normal[first] < 0 ? -norm : norm;
        Planes.scale(normal, normal.length, 1 / Math.sqrt(Planes.dot(normal, normal) / 2));
        double[] turned = normal.clone();
        for (int j = 0; j < first; j++) {
            Planes.add(turned, -Planes.dot(v.get(j), normal), a.get(j), 0, normal.length);
        }
        a.add(turned);
        v.add(normal);
    }

    void forward(double[][] planes, Loop loop) {
        apply(a, v, planes, planes.length, loop);
    }

    /** Undoes the reflections. The planes from {@code used} on hold zeros. */
    void inverse(double[][] planes, int used, Loop loop) {
        apply(v, a, planes, used, loop);
    }

    private void apply(List<double[]> first, List<double[]> second, double[][] planes, int used, Loop loop) {
        if (count() > 0) {
            double[][] products = new double[count()][planes[0].length],
                    in = first.toArray(double[][]::new),
                    out = second.toArray(double[][]::new);
            Planes.combine(products, count(), (j, k) -> in[j][k], planes, used, loop);
            Planes.combine(planes, planes.length, (k, j) -> -out[j][k], products, count(), loop);
        }
    }
}
