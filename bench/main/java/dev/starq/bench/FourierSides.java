package dev.starq.bench;

import static dev.starq.bench.ProductSides.OURS;

import dev.starq.ElementType;
import dev.starq.Mode;
import dev.starq.Tensor;
import dev.starq.Transform;
import java.util.List;
import java.util.function.UnaryOperator;

/** The sides of the rows on Fourier transforms. The peer takes row-major operands as they lie. */
final class FourierSides {

    private FourierSides() {}

    static Side tProduct(Tensor a, Tensor b) {
        long result = (long) a.rows() * b.columns() * a.slices() * a.type().bytes() / Double.BYTES;
        return SolverSides.ours(
                Transform.tProduct(a.slices()),
                2 * (Data.words(a) + Data.words(b) + result) + 64,
                star -> star.multiply(a, b),
                Tensor::toDoubleArray);
    }

    /** Returns the t-product by FFTW, for operands of one layout. The factor n3 that FFTW leaves is not taken out until the answer. */
    static Side tProductFftw(Tensor a, Tensor b) {
        if (Placement.isRowMajor(a)) {
            // Its slices come out of the transform transposed.
            return tProductFftw(b.transposeSlices(), a.transposeSlices(), Tensor::transposeSlices);
        }
        return tProductFftw(a, b, UnaryOperator.identity());
    }

    private static Side tProductFftw(Tensor a, Tensor b, UnaryOperator<Tensor> view) {
        int n3 = a.slices(), count = a.type().isComplex() ? n3 : n3 / 2 + 1;
        ElementType complex = a.type().complex();
        Tensor x = standIn(a), y = standIn(b), out = Data.zeros(a.type(), a.rows(), b.columns(), n3);
        Tensor left = Data.zeros(complex, a.rows(), a.columns(), count);
        Tensor right = Data.zeros(complex, b.rows(), b.columns(), count);
        Tensor hat = Data.zeros(complex, a.rows(), b.columns(), count);
        List<Runnable> steps = List.of(
                Fftw.forward(x, left),
                Fftw.forward(y, right),
                ShapeSides.blas(left, right, hat).work(),
                Fftw.back(hat, out));
        x.copyFrom(a);
        y.copyFrom(b);
        return new Side(
                () -> steps.forEach(Runnable::run),
                () -> OURS.scale(view.apply(out), 1.0 / n3).toDoubleArray());
    }

    static Side dct(Tensor a) {
        return SolverSides.ours(
                Transform.dct(a.slices(), a.slices()), Data.words(a), star -> star.forward(a), Tensor::toDoubleArray);
    }

    /** Returns the DCT by FFTW. It is not charged for normalising, and its result has the layout of the input. */
    static Side dctFftw(Tensor a) {
        Tensor in = standIn(a), out = standIn(a);
        Runnable plan = Fftw.cosine(in, out);
        in.copyFrom(a);
        return new Side(
                plan,
                () -> out.setAll((i, j, k) -> out.get(i, j, k) / Math.sqrt((k == 0 ? 4.0 : 2.0) * a.slices()))
                        .toDoubleArray());
    }

    /** Zeros with the strides of a tensor without gaps, for the planner to overwrite. */
    private static Tensor standIn(Tensor a) {
        int[] sizes = {a.rows(), a.columns(), a.slices()};
        long[] strides = {a.stride(Mode.ONE), a.stride(Mode.TWO), a.stride(Mode.THREE)};
        return Tensor.wrap(Blas.doubles(Data.words(a)), a.type(), sizes, strides, 0);
    }
}
