package dev.starq.bench;

import static dev.starq.bench.Blas.INFO;
import static dev.starq.bench.Blas.doubles;
import static dev.starq.bench.Data.address;
import static dev.starq.bench.ProductSides.OURS;

import dev.starq.Mode;
import dev.starq.Tensor;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.ejml.interfaces.decomposition.SingularValueDecomposition_F64;
import org.ojalgo.matrix.decomposition.SingularValue;
import org.ojalgo.matrix.store.R064Store;

/** The sides of the rows that decompose every slice. Their answer is the k leading values of each. */
final class SvdSides {

    private SvdSides() {}

    static Side ours(Tensor a, int k) {
        return ours(a, k, false);
    }

    /** @param full whether U is square */
    static Side ours(Tensor a, int k, boolean full) {
        Tensor u = Data.zeros(a.type(), a.rows(), full ? a.rows() : k, a.slices());
        Tensor v = Data.zeros(a.type(), a.columns(), k, a.slices());
        Tensor values = Data.zeros(a.type().real(), k, 1, a.slices());
        return new Side(
                () -> OURS.facewiseSvdInto(a, u, values, v), () -> checked(a, u.range(Mode.TWO, 0, k), values, v));
    }

    static Side gesdd(Tensor a, int k) {
        return gesdd(a, k, false);
    }

    /** LAPACK destroys its input, so it needs a copy of each slice. */
    static Side gesdd(Tensor a, int k, boolean full) {
        Tensor copy = Data.zeros(a.type(), a.rows(), a.columns(), 1);
        Gesdd svd = new Gesdd(copy, a.slices(), 1, full);
        long bytes = copy.segment().byteSize();
        Runnable loop = () -> {
            for (int slice = 0; slice < a.slices(); slice++) {
                MemorySegment.copy(a.segment(), slice * bytes, copy.segment(), 0, bytes);
                svd.decompose(0, address(copy, 0), slice);
            }
        };
        return new Side(
                loop,
                () -> checked(
                        a,
                        svd.u.range(Mode.TWO, 0, k),
                        svd.values(k),
                        OURS.facewiseTranspose(svd.vt).range(Mode.TWO, 0, k)));
    }

    /** gesdd in any type, with room for the factors of many slices. A full U is for slices that are not wide. */
    static final class Gesdd {
        final Tensor u;
        private final Tensor values;
        final Tensor vt;
        private final Blas.Routine[] routines;

        Gesdd(Tensor shape, int slices, int threads, boolean full) {
            int size = Math.min(shape.rows(), shape.columns());
            u = Data.zeros(shape.type(), shape.rows(), full ? shape.rows() : size, slices);
            values = Data.zeros(shape.type().real(), size, 1, slices);
            vt = Data.zeros(shape.type(), size, shape.columns(), slices);
            routines = new Blas.Routine[threads];
            Arrays.setAll(routines, _ -> routine(shape, u.segment(), full ? 'A' : 'S'));
        }

        private static Blas.Routine routine(Tensor shape, MemorySegment any, char job) {
            int m = shape.rows(), n = shape.columns(), size = Math.min(m, n), work = 8 * size * size + 200 * (m + n);
            MemorySegment integers = doubles(4L * size);
            return shape.type().isComplex()
                    ? Blas.Routine.of(
                            shape.type(),
                            "gesdd",
                            job,
                            m,
                            n,
                            any,
                            m,
                            any,
                            any,
                            m,
                            any,
                            size,
                            doubles(2L * work),
                            work,
                            doubles(work + 2L * m * n),
                            integers,
                            INFO)
                    : Blas.Routine.of(
                            shape.type(),
                            "gesdd",
                            job,
                            m,
                            n,
                            any,
                            m,
                            any,
                            any,
                            m,
                            any,
                            size,
                            doubles(work),
                            work,
                            integers,
                            INFO);
        }

        void decompose(int thread, long matrix, int slice) {
            routines[thread]
                    .at(3, matrix)
                    .at(5, address(values, slice))
                    .at(6, address(u, slice))
                    .at(8, address(vt, slice))
                    .call();
        }

        Tensor values(int k) {
            return values.range(Mode.ONE, 0, k);
        }
    }

    /** Returns LAPACK's own preconditioned Jacobi SVD, for square slices. */
    static Side gejsv(Tensor a) {
        int n = a.rows(), work = 8 * n * n + 200 * n;
        Tensor copy = Data.zeros(n, n, 1), u = Data.zeros(n, n, a.slices()), v = Data.zeros(n, n, a.slices());
        Tensor values = Data.zeros(n, 1, a.slices());
        MemorySegment any = copy.segment();
        Blas.Routine routine = new Blas.Routine(
                "dgejsv",
                'C',
                'U',
                'V',
                'R',
                'N',
                'N',
                n,
                n,
                any,
                n,
                any,
                any,
                n,
                any,
                n,
                doubles(work),
                work,
                doubles(4L * n),
                INFO);
        Runnable loop = () -> {
            for (int slice = 0; slice < a.slices(); slice++) {
                MemorySegment.copy(a.segment(), slice * any.byteSize(), any, 0, any.byteSize());
                routine.at(10, address(values, slice))
                        .at(11, address(u, slice))
                        .at(13, address(v, slice))
                        .call();
            }
        };
        return new Side(loop, () -> checked(a, u, values, v));
    }

    /** Returns EJML's SVD, for square slices. EJML leaves its values unsorted, and is not charged for sorting them. */
    static Side ejml(Tensor a) {
        int n = a.rows();
        DMatrixRMaj[] slices = ProductSides.transposes(a),
                u = ProductSides.transposes(a),
                v = ProductSides.transposes(a);
        double[][] values = new double[slices.length][n];
        SingularValueDecomposition_F64<DMatrixRMaj> svd = DecompositionFactory_DDRM.svd(n, n, true, true, true);
        DMatrixRMaj copy = new DMatrixRMaj(n, n);
        Runnable loop = () -> {
            for (int k = 0; k < slices.length; k++) {
                if (svd.inputModified()) {
                    copy.setTo(slices[k]);
                }
                svd.decompose(svd.inputModified() ? copy : slices[k]);
                svd.getU(u[k], true);
                svd.getV(v[k], true);
                System.arraycopy(svd.getSingularValues(), 0, values[k], 0, n);
            }
        };
        return new Side(loop, () -> descending(values));
    }

    static Side ojAlgo(Tensor a) {
        R064Store[] slices = ProductSides.stores(a);
        SingularValue<Double> svd = SingularValue.R064.make(slices[0]);
        double[][] values = new double[slices.length][a.rows()];
        Runnable loop = () -> {
            for (int k = 0; k < slices.length; k++) {
                svd.decompose(slices[k]);
                svd.getU();
                svd.getV();
                svd.getSingularValues(values[k]);
            }
        };
        return new Side(loop, () -> descending(values));
    }

    /** Returns the values, once the vectors are seen to belong to them. */
    private static double[] checked(Tensor a, Tensor u, Tensor values, Tensor v) {
        Tensor diagonal = Data.zeros(a.type(), values.rows(), values.rows(), a.slices());
        for (int k = 0; k < a.slices(); k++) {
            for (int j = 0; j < values.rows(); j++) {
                diagonal.set(j, j, k, values.get(j, 0, k));
            }
        }
        double residual = OURS.subtract(OURS.facewiseProduct(a, v), OURS.facewiseProduct(u, diagonal))
                .norm();
        if (!(residual <= (Data.isSingle(a.type()) ? 1e-4 : 1e-12) * a.norm())) {
            throw new IllegalStateException("A V differs from U S by " + residual);
        }
        return values.toDoubleArray();
    }

    private static double[] descending(double[][] values) {
        return Arrays.stream(values)
                .flatMapToDouble(
                        slice -> DoubleStream.of(slice).map(x -> -x).sorted().map(x -> -x))
                .toArray();
    }
}
