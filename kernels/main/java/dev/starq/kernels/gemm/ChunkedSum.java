package dev.starq.kernels.gemm;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Element;
import dev.starq.kernels.Matrix;
import dev.starq.kernels.Workspace;
import dev.starq.kernels.copy.Transfer;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;

/**
 * A product with a long inner size, as a sum of shorter ones. The rounding errors of one chain of equal terms add up, so
 * that 20,000 of them in single precision keep fewer than four digits. The chunks are added in double precision.
 */
final class ChunkedSum implements Multiplier {

    private final Multiplier chunks;
    private final Workspace workspace;
    private final Transfer transfer = new Transfer();
    private MemorySegment memory = MemorySegment.NULL;
    private double[] term = new double[0];
    private double[] sum = new double[0];

    ChunkedSum(Multiplier chunks, Workspace workspace) {
        this.chunks = chunks;
        this.workspace = workspace;
    }

    /** The most terms in one chain. */
    static int longestChain(Element element) {
        return element.isSingle() ? 1024 : 2048;
    }

    @Override
    public void multiply(Batch a, Batch b, Batch c) {
        Element element = c.element();
        int height = (int) c.rows() * element.parts(), length = height * (int) c.cols();
        if (sum.length < length) {
            memory = workspace.allocate((long) length * element.real().bytes());
            term = new double[length];
            sum = new double[length];
        }
        Matrix partial = Matrix.columnMajor(memory, element, c.rows(), c.cols());
        long step = Math.ceilDiv(a.cols(), Math.ceilDiv(a.cols(), longestChain(element)));
        for (long slice = 0; slice < c.count(); slice++) {
            Arrays.fill(sum, 0);
            for (long k = 0; k < a.cols(); k += step) {
                long depth = Math.min(step, a.cols() - k);
                chunks.multiply(
                        Batch.of(a.get(slice).columns(k, depth)),
                        Batch.of(b.get(slice).block(k, 0, depth, b.cols())),
                        Batch.of(partial));
                transfer.read(partial, term, 0, height);
                for (int i = 0; i < length; i++) {
                    sum[i] += term[i];
                }
            }
            transfer.write(sum, 0, height, c.get(slice));
        }
    }
}
