package dev.starq.bench;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import dev.starq.Mode;
import dev.starq.Tensor;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.SymbolLookup;
import java.lang.invoke.MethodHandle;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Stream;
import org.bytedeco.fftw.global.fftw3;
import org.bytedeco.javacpp.Loader;

/**
 * FFTW on all tubes of a tensor without gaps. Each plan is measured beforehand, which overwrites its operands, and its time
 * is not counted.
 */
@SuppressWarnings("restricted")
final class Fftw {

    private static final long DCT_II = 5;

    private static final SymbolLookup LIBRARY =
            SymbolLookup.libraryLookup(Path.of(Loader.load(fftw3.class)), Arena.global());

    private static double planningSeconds = 8;

    private Fftw() {}

    static void limitPlanning(double seconds) {
        planningSeconds = seconds;
    }

    /** Plans the transform of a real tensor to the frequencies from 0 to n3 / 2. */
    static Runnable forward(Tensor in, Tensor spectrum) {
        return in.type().isComplex()
                ? plan("dft", in.slices(), in, spectrum, -1)
                : plan("dft_r2c", in.slices(), in, spectrum);
    }

    /** Plans the way back from half of the spectrum, times n3. It destroys them. */
    static Runnable back(Tensor spectrum, Tensor out) {
        return out.type().isComplex()
                ? plan("dft", out.slices(), spectrum, out, 1)
                : plan("dft_c2r", out.slices(), spectrum, out);
    }

    /** Plans the DCT-II of a real tensor, not normalised. */
    static Runnable cosine(Tensor in, Tensor out) {
        return plan("r2r", in.slices(), in, out, integer(DCT_II));
    }

    private static Runnable plan(String name, int length, Tensor in, Tensor out, long... kind) {
        String prefix = Data.isSingle(in.type()) ? "fftwf_" : "fftw_";
        long tubes = (long) in.rows() * in.columns();
        // The last argument, 0, is FFTW_MEASURE.
        long[] arguments = Stream.of(
                        new long[] {1, integer(length), tubes}, tubes(in), tubes(out), kind, new long[] {0})
                .flatMapToLong(Arrays::stream)
                .toArray();
        MemoryLayout[] layouts = new MemoryLayout[arguments.length];
        Arrays.fill(layouts, JAVA_LONG);
        MethodHandle execute = bind(prefix + "execute", FunctionDescriptor.ofVoid(JAVA_LONG));
        try {
            bind(prefix + "set_timelimit", FunctionDescriptor.ofVoid(JAVA_DOUBLE))
                    .invokeExact(planningSeconds);
            long plan = (long) bind(prefix + "plan_many_" + name, FunctionDescriptor.of(JAVA_LONG, layouts))
                    .asSpreader(long[].class, arguments.length)
                    .invokeExact(arguments);
            return () -> run(execute, plan);
        } catch (Throwable e) {
            throw new IllegalStateException(e);
        }
    }

    /** Returns FFTW's arguments for the tubes: the address, no embedding, and the steps within a tube and between tubes. */
    private static long[] tubes(Tensor a) {
        long step = a.stride(Mode.THREE);
        return new long[] {a.segment().address(), 0, step, step == 1 ? a.slices() : 1};
    }

    private static void run(MethodHandle execute, long plan) {
        try {
            execute.invokeExact(plan);
        } catch (Throwable e) {
            throw new IllegalStateException(e);
        }
    }

    private static long integer(long value) {
        return Arena.global().allocateFrom(JAVA_INT, (int) value).address();
    }

    private static MethodHandle bind(String name, FunctionDescriptor descriptor) {
        return Linker.nativeLinker().downcallHandle(LIBRARY.findOrThrow(name), descriptor);
    }
}
