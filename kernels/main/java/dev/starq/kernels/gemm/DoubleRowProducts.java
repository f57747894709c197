package dev.starq.kernels.gemm;

import static dev.starq.kernels.gemm.DoubleBlocking.LANES;
import static dev.starq.kernels.gemm.DoubleDots.LINES;
import static java.lang.foreign.ValueLayout.JAVA_DOUBLE_UNALIGNED;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Workspace;
import dev.starq.kernels.copy.DoubleStrided;
import dev.starq.kernels.warmup.Gate;
import java.lang.foreign.MemorySegment;

/** A matrix whose rows run through memory, times a few columns: each entry of C is a dot product, by {@link DoubleDots}. */
final class DoubleRowProducts implements Multiplier {

    private final Workspace workspace;
    private final Gate gate;
    private final DoubleStrided strided = new DoubleStrided();
    private final double[] sums = new double[2 * LINES * LANES];
    private final Panel lines = new Panel();
    private final Panel column = new Panel();
    private final Panel target = new Panel();
    /** Room for the column and some lines, where vectors cannot read them in place. */
    private MemorySegment copies = MemorySegment.NULL;

    private double[] staging = new double[0];

    DoubleRowProducts(Workspace workspace) {
        this.workspace = workspace;
        this.gate = workspace.gate();
    }

    @Override
    public void multiply(Batch a, Batch b, Batch c) {
        Batch rows = a.transpose();
        int parts = c.element().parts(), length = (int) a.cols() * parts;
        long unit = c.element().bytes();
        if (c.rows() * c.cols() == 1 && rows.first().isDirect() && b.first().isDirect()) {
            // Each slice is one dot product, so neighbouring slices fill the kernel.
            for (long first = 0; first < c.count(); first += LINES) {
                lines.at(rows, first, 0, 0).stride = a.stride() * unit;
                column.at(b, first, 0, 0).stride = b.stride() * unit;
                target.at(c, first, 0, 0);
                multiply((int) Math.min(LINES, c.count() - first), length, parts, c.stride() * unit);
            }
            return;
        }
        for (long slice = 0; slice < c.count(); slice++) {
            for (long j = 0; j < c.cols(); j++) {
                aim(column, b, slice, j, 1, 0);
                column.stride = 0;
                target.at(c, slice, 0, j);
                for (long first = 0; first < c.rows(); first += LINES) {
                    int count = (int) Math.min(LINES, c.rows() - first);
                    aim(lines, rows, slice, first, count, 1);
                    multiply(count, length, parts, c.first().rowStride() * unit);
                }
            }
        }
    }

    /** Stores the products of the lines, and moves the target past them. */
    private void multiply(int count, int length, int parts, long targetStep) {
        int whole = length - length % LANES;
        if (gate.enter(DoubleDots.KERNEL, 2L * count * length * parts)) {
            DoubleDots.Vectors.run(lines, count, column, whole, parts, sums);
            gate.leave();
        } else {
            DoubleDots.twin(lines, count, column, whole, parts, sums);
        }
        for (int line = 0; line < count; line++, target.offset += targetStep) {
            store(line, whole, length, parts);
        }
    }

    /** Adds the lanes, and the entries after the last whole vector. */
    private void store(int line, int whole, int length, int parts) {
        double even = 0, odd = 0, swapped = 0;
        for (int lane = 0; lane < LANES; lane += 2) {
            even += sums[line * LANES + lane];
            odd += sums[line * LANES + lane + 1];
            swapped += sums[(LINES + line) * LANES + lane] + sums[(LINES + line) * LANES + lane + 1];
        }
        for (int i = whole; i < length; i += parts) {
            double re = DoubleDots.get(lines, line, i), x = DoubleDots.get(column, line, i);
            even += re * x;
            if (parts == 2) {
                double im = DoubleDots.get(lines, line, i + 1), y = DoubleDots.get(column, line, i + 1);
                odd += im * y;
                swapped += re * y + im * x;
            }
        }
        target.data.set(JAVA_DOUBLE_UNALIGNED, target.offset, parts == 1 ? even + odd : even - odd);
        if (parts == 2) {
            target.data.set(JAVA_DOUBLE_UNALIGNED, target.offset + Double.BYTES, swapped);
        }
    }

    /** Points a panel at some columns, where they lie or in a copy at a place. */
    private void aim(Panel panel, Batch batch, long slice, long first, int count, int place) {
        if (batch.first().isDirect()) {
            panel.at(batch, slice, 0, first);
            return;
        }
        int length = (int) batch.rows() * batch.element().parts();
        if (staging.length < LINES * length) {
            staging = new double[LINES * length];
            copies = workspace.allocate((LINES + 1L) * length * Double.BYTES);
        }
        long bytes = (long) length * Double.BYTES;
        strided.read(batch.get(slice).columns(first, count), staging, 0, length);
        MemorySegment.copy(staging, 0, copies, JAVA_DOUBLE_UNALIGNED, place * bytes, count * length);
        panel.at(copies, place * bytes, bytes);
    }
}
