package dev.starq.kernels.gemm;

import dev.starq.kernels.Batch;
import dev.starq.kernels.copy.Transfer;
import dev.starq.kernels.dense.Entrywise;
import java.util.Arrays;

/**
 * Products of slices so small that every loop within one is over before it pays. The inner loop runs across many slices
 * instead, in arrays in L1. The sums are in double precision.
 */
final class AcrossSlices implements Multiplier {

    /** Up to so many real multiply-adds, a slice takes less time here than the call of a kernel does. */
    private static final int MAX_SIZE = 128;

    private static final int PIECE = 1024;

    private final Transfer transfer = new Transfer();
    private double[] left = new double[0];
    private double[] right = new double[0];
    private double[] out = new double[0];

    static boolean suits(Batch a, Batch c) {
        int parts = c.element().parts();
        return (double) c.rows() * c.cols() * a.cols() * parts * parts <= MAX_SIZE;
    }

    @Override
    public void multiply(Batch a, Batch b, Batch c) {
        int parts = c.element().parts(), rows = (int) c.rows(), cols = (int) c.cols(), depth = (int) a.cols();
        int aSize = rows * depth * parts, bSize = depth * cols * parts, cSize = rows * cols * parts;
        int largest = Math.max(aSize, Math.max(bSize, cSize)), group = (int) Math.min(c.count(), PIECE / largest);
        if (out.length < group * largest) {
            left = new double[group * largest];
            right = new double[left.length];
            out = new double[left.length];
        }
        for (long slice = 0; slice < c.count(); slice += group) {
            int count = (int) Math.min(group, c.count() - slice);
            transfer.read(a, slice, count, left);
            transfer.read(b, slice, count, right);
            if (largest == parts) {
                Entrywise.multiply(left, right, count * parts, parts);
                transfer.write(left, c, slice, count);
                continue;
            }
            Arrays.fill(out, 0, count * cSize, 0);
            for (int entry = 0; entry < rows * cols; entry++) {
                for (int k = 0, i = entry % rows, j = entry / rows; k < depth; k++) {
                    int from = (k * rows + i) * parts, factor = (j * depth + k) * parts;
                    add(from, aSize, factor, bSize, entry * parts, cSize, count, parts);
                }
            }
            transfer.write(out, c, slice, count);
        }
    }

    private void add(int a, int aStep, int b, int bStep, int c, int cStep, int count, int parts) {
        double[] x = left, y = right, z = out;
        for (int s = 0; parts == 1 && s < count; s++, a += aStep, b += bStep, c += cStep) {
            z[c] += x[a] * y[b];
        }
        for (int s = 0; parts == 2 && s < count; s++, a += aStep, b += bStep, c += cStep) {
            z[c] += x[a] * y[b] - x[a + 1] * y[b + 1];
            z[c + 1] += x[a] * y[b + 1] + x[a + 1] * y[b];
        }
    }
}
