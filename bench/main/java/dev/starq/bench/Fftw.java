package dev.starq.bench;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import dev.starq.Tensor;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.SymbolLookup;
import java.lang.invoke.MethodHandle;
import java.nio.file.Path;
import java.util.Arrays;
import org.bytedeco.fftw.global.fftw3;
import org.bytedeco.javacpp.Loader;

/**
 * FFTW on all tubes of a column-major tensor. Each plan is measured beforehand, which overwrites its operands, and its time
 * is not counted.
 */
@SuppressWarnings("restricted")
final class Fftw {

    private static final double PLANNING_SECONDS = 8;
    private static final long DCT_II = 5;

    private static final SymbolLookup LIBRARY =
            SymbolLookup.libraryLookup(Path.of(Loader.load(fftw3.class)), Arena.global());

    private Fftw() {}

    /** To the frequencies from 0 to n3 / 2. */
    static Runnable forward(Tensor real, Tensor spectrum) {
        return plan("fftw_plan_many_dft_r2c", real.slices(), real, spectrum);
    }

    /** Back from those, times n3. It destroys them. */
    static Runnable back(Tensor spectrum, Tensor real) {
        return plan("fftw_plan_many_dft_c2r", real.slices(), spectrum, real);
    }

    /** The DCT-II, not normalised. */
    static Runnable cosine(Tensor in, Tensor out) {
        return plan("fftw_plan_many_r2r", in.slices(), in, out, integer(DCT_II));
    }

    private static Runnable plan(String name, int length, Tensor in, Tensor out, long... kind) {
        long tubes = (long) in.rows() * in.columns();
        long[] fixed = {1, integer(length), tubes, Data.address(in, 0), 0, tubes, 1, Data.address(out, 0), 0, tubes, 1};
        // The last argument stays 0, which is FFTW_MEASURE.
        long[] arguments = Arrays.copyOf(fixed, fixed.length + kind.length + 1);
        System.arraycopy(kind, 0, arguments, fixed.length, kind.length);
        MemoryLayout[] layouts = new MemoryLayout[arguments.length];
        Arrays.fill(layouts, JAVA_LONG);
        MethodHandle execute = bind("fftw_execute", FunctionDescriptor.ofVoid(JAVA_LONG));
        try {
            bind("fftw_set_timelimit", FunctionDescriptor.ofVoid(JAVA_DOUBLE)).invokeExact(PLANNING_SECONDS);
            long plan = (long) bind(name, FunctionDescriptor.of(JAVA_LONG, layouts))
                    .asSpreader(long[].class, arguments.length)
                    .invokeExact(arguments);
            return () -> run(execute, plan);
        } catch (Throwable e) {
            throw new IllegalStateException(e);
        }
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
