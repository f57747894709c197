package dev.starq.kernels.gemm;

import static dev.starq.kernels.gemm.DoubleBlocking.TILE_ROWS;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Matrix;
import dev.starq.kernels.Workspace;
import dev.starq.kernels.copy.Transfer;
import java.lang.foreign.MemorySegment;

/** Some rows and columns of A as the tiles read them: where they lie, or in an aligned copy. Rows count parts. */
final class DoubleBand {

    private static final int LINE = 64;

    private final Workspace workspace;
    private final Transfer transfer;
    private final Panel corner = new Panel();
    private final Panel source = new Panel();
    private final Panel target = new Panel();
    private MemorySegment copy = MemorySegment.NULL;

    DoubleBand(Workspace workspace, Transfer transfer) {
        this.workspace = workspace;
        this.transfer = transfer;
    }

    /** The band from one of its rows on. The panel is valid until the next call. */
    Panel from(int row) {
        return source.at(corner.data, corner.offset + (long) row * Double.BYTES, corner.stride);
    }

    void useInPlace(Batch a, long slice, int top, long k) {
        corner.at(a, slice, top, k);
    }

    /** Copies {@code count} columns from k on. A complex column a becomes the pair a, i a. */
    void pack(Batch a, long slice, int top, int rows, long k, int count) {
        int parts = a.element().parts();
        // An odd number of cache lines between columns spreads them over all cache sets.
        long lines = Math.ceilDiv((long) rows * Double.BYTES, LINE),
                pitch = LINE * (rows > TILE_ROWS ? lines | 1 : lines);
        if (copy.byteSize() < pitch * count * parts) {
            copy = workspace.allocate(pitch * count * parts);
        }
        corner.at(a, slice, top, k);
        boolean bulk = !a.first().isDirect() || DoubleBlocking.copiesByColumns(a.first(), rows);
        if (bulk) {
            Matrix block = a.get(slice).block(top / parts, k, rows / parts, count);
            Matrix room = new Matrix(copy, a.element(), 0, block.rows(), count, 1, pitch / Double.BYTES, false);
            transfer.copy(Batch.of(block), Batch.of(room));
            corner.at(copy, 0, pitch * parts);
        }
        if (parts == 2 || !bulk) {
            DoublePacking.left(corner, rows, count, parts, target.at(copy, 0, pitch));
        }
        corner.at(copy, 0, pitch);
    }
}
