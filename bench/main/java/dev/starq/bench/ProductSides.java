package dev.starq.bench;

import static dev.starq.bench.Blas.PLAIN;
import static dev.starq.bench.Blas.TRANSPOSED;
import static dev.starq.bench.Data.address;

import dev.starq.Execution;
import dev.starq.Mode;
import dev.starq.StarAlgebra;
import dev.starq.Tensor;
import dev.starq.TensorOps;
import dev.starq.Transform;
import java.lang.foreign.Arena;
import java.lang.foreign.SegmentAllocator;
import java.util.Arrays;
import org.bytedeco.javacpp.DoublePointer;
import org.bytedeco.openblas.global.openblas;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ojalgo.OjAlgoUtils;
import org.ojalgo.matrix.store.R064Store;

/** The sides of the rows that multiply. Facewise operands have square slices. */
final class ProductSides {

    static final TensorOps OURS = TensorOps.of(Data::allocate, Execution.onThreads(1));

    private ProductSides() {}

    static Side mode3(Tensor a, Tensor m) {
        Tensor out = Data.zeros(a.type(), a.rows(), a.columns(), m.rows());
        return new Side(() -> OURS.modeProductInto(a, Mode.THREE, m, out), out::toDoubleArray);
    }

    static Side mode3Dgemm(Tensor a, Tensor m) {
        Tensor out = Data.zeros(a.rows(), a.columns(), m.rows());
        Tensor q = OURS.facewiseTranspose(m);
        return new Side(
                () -> Blas.dgemm(
                        PLAIN,
                        PLAIN,
                        a.rows() * a.columns(),
                        m.rows(),
                        a.slices(),
                        address(a, 0),
                        address(q, 0),
                        address(out, 0)),
                out::toDoubleArray);
    }

    static Side facewise(Tensor a, Tensor b) {
        Tensor out = like(a);
        return new Side(() -> OURS.facewiseProductInto(a, b, out), out::toDoubleArray);
    }

    static Side facewiseBlas(Tensor a, Tensor b) {
        Tensor out = like(a);
        if (!a.type().isComplex()) {
            return new Side(() -> dgemmLoop(a, b, out), out::toDoubleArray);
        }
        int n = a.rows();
        Blas.Routine zgemm = new Blas.Routine(
                "zgemm", 'N', 'N', n, n, n, 1.0, a.segment(), n, b.segment(), n, 0.0, out.segment(), n);
        Runnable loop = () -> {
            for (int k = 0; k < a.slices(); k++) {
                zgemm.at(6, address(a, k))
                        .at(8, address(b, k))
                        .at(11, address(out, k))
                        .call();
            }
        };
        return new Side(loop, out::toDoubleArray);
    }

    /** Returns the dgemm loop through the JNI binding that comes with the library. */
    static Side facewiseJni(Tensor a, Tensor b) {
        DoublePointer x = new DoublePointer(a.toDoubleArray()), y = new DoublePointer(b.toDoubleArray());
        DoublePointer z = new DoublePointer(a.elementCount());
        int n = a.rows();
        Runnable loop = () -> {
            for (long at = 0; at < a.elementCount(); at += (long) n * n) {
                openblas.cblas_dgemm(
                        openblas.CblasColMajor,
                        PLAIN,
                        PLAIN,
                        n,
                        n,
                        n,
                        1,
                        x.position(at),
                        n,
                        y.position(at),
                        n,
                        0,
                        z.position(at),
                        n);
            }
        };
        return new Side(loop, () -> {
            double[] answer = new double[(int) a.elementCount()];
            z.position(0).get(answer);
            return answer;
        });
    }

    static Side facewiseEjml(Tensor a, Tensor b) {
        DMatrixRMaj[] x = transposes(a), y = transposes(b), z = transposes(like(a));
        Runnable loop = () -> {
            for (int k = 0; k < z.length; k++) {
                CommonOps_DDRM.mult(y[k], x[k], z[k]);
            }
        };
        return new Side(
                loop,
                () -> Arrays.stream(z)
                        .flatMapToDouble(slice -> Arrays.stream(slice.data))
                        .toArray());
    }

    static Side facewiseOjAlgo(Tensor a, Tensor b) {
        R064Store[] x = stores(a), y = stores(b), z = stores(like(a));
        Runnable loop = () -> {
            for (int k = 0; k < z.length; k++) {
                z[k].fillByMultiplying(x[k], y[k]);
            }
        };
        return new Side(
                loop,
                () -> Arrays.stream(z)
                        .flatMapToDouble(slice -> Arrays.stream(slice.data))
                        .toArray());
    }

    static Side star(Tensor a, Tensor b, Transform transform) {
        Tensor out = like(a);
        StarAlgebra star =
                StarAlgebra.of(transform, SegmentAllocator.prefixAllocator(out.segment()), JobSides.prepared(a, 1));
        return new Side(() -> star.multiply(a, b), out::toDoubleArray);
    }

    static Side starDgemm(Tensor a, Tensor b, Transform transform) {
        int n = a.rows(), n3 = a.slices(), p = transform.p();
        long q = address(transform.matrix(Arena.global()), 0);
        Tensor x = Data.zeros(n, n, p), y = like(x), z = like(x), out = like(a);
        Runnable product = () -> {
            Blas.dgemm(PLAIN, PLAIN, n * n, p, n3, address(a, 0), q, address(x, 0));
            Blas.dgemm(PLAIN, PLAIN, n * n, p, n3, address(b, 0), q, address(y, 0));
            dgemmLoop(x, y, z);
            Blas.dgemm(PLAIN, TRANSPOSED, n * n, n3, p, address(z, 0), q, address(out, 0));
        };
        return new Side(product, out::toDoubleArray);
    }

    /** Returns a side that does as many operations as a product, in registers alone. */
    static Side peak(double flops) {
        int steps = 1000;
        double[] sums = new double[8];
        Runnable loop = () -> {
            for (long i = 0; i < flops / steps / FmaPeak.FLOPS_PER_STEP; i++) {
                FmaPeak.run(steps, sums);
            }
        };
        return new Side(loop, () -> sums).unchecked();
    }

    /** A column-major slice, read as row-major, is its transpose. */
    static DMatrixRMaj[] transposes(Tensor a) {
        DMatrixRMaj[] slices = new DMatrixRMaj[a.slices()];
        Arrays.setAll(
                slices, k -> DMatrixRMaj.wrap(a.columns(), a.rows(), a.slice(k).toDoubleArray()));
        return slices;
    }

    static R064Store[] stores(Tensor a) {
        System.setProperty("shut.up.ojAlgo", "true");
        OjAlgoUtils.limitThreadsTo(1);
        R064Store[] slices = new R064Store[a.slices()];
        Arrays.setAll(slices, k -> R064Store.wrap(a.slice(k).toDoubleArray(), a.rows()));
        return slices;
    }

    private static void dgemmLoop(Tensor a, Tensor b, Tensor out) {
        int n = a.rows();
        long x = address(a, 0), y = address(b, 0), z = address(out, 0), step = (long) Double.BYTES * n * n;
        for (long at = 0, end = step * a.slices(); at < end; at += step) {
            Blas.dgemm(PLAIN, PLAIN, n, n, n, x + at, y + at, z + at);
        }
    }

    private static Tensor like(Tensor a) {
        return Data.zeros(a.type(), a.rows(), a.columns(), a.slices());
    }
}
