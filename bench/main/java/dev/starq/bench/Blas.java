package dev.starq.bench;

import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_DOUBLE;
import static java.lang.foreign.ValueLayout.JAVA_FLOAT;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import dev.starq.ElementType;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SymbolLookup;
import java.lang.invoke.MethodHandle;
import java.nio.file.Path;
import java.util.Arrays;
import org.bytedeco.javacpp.Loader;
import org.bytedeco.openblas.global.openblas;

/**
 * OpenBLAS, called in the cheapest way that Java has: critical downcalls on raw addresses. Its own JNI binding costs
 * several times as much for each call, which would flatter us on small slices.
 */
@SuppressWarnings("restricted")
final class Blas {

    static final int PLAIN = 111;
    static final int TRANSPOSED = 112;

    private static final int COLUMN_MAJOR = 102;
    private static final SymbolLookup LIBRARY =
            SymbolLookup.libraryLookup(Path.of(Loader.load(openblas.class)), Arena.global());

    private static final MethodHandle DGEMM = bind(
            "cblas_dgemm",
            FunctionDescriptor.ofVoid(
                    JAVA_INT,
                    JAVA_INT,
                    JAVA_INT,
                    JAVA_INT,
                    JAVA_INT,
                    JAVA_INT,
                    JAVA_DOUBLE,
                    JAVA_LONG,
                    JAVA_INT,
                    JAVA_LONG,
                    JAVA_INT,
                    JAVA_DOUBLE,
                    JAVA_LONG,
                    JAVA_INT));

    private static final MethodHandle SET_THREADS =
            bind("openblas_set_num_threads", FunctionDescriptor.ofVoid(JAVA_INT));

    /** A Fortran routine with its arguments in place, but for the addresses that a caller moves. */
    static final class Routine {
        private final String name;
        private final MethodHandle handle;
        private final long[] addresses;
        private final MemorySegment info = Arena.global().allocate(JAVA_INT);

        /** Letters, ints, doubles and segments go by reference. {@link #INFO} stands for LAPACK's status. */
        Routine(String name, Object... arguments) {
            this.name = name;
            // Fortran passes the length of each string after the other arguments.
            int letters = (int)
                    Arrays.stream(arguments).filter(Character.class::isInstance).count();
            addresses = new long[arguments.length + letters];
            Arrays.setAll(
                    addresses,
                    i -> i < arguments.length ? reference(arguments[i]).address() : 1);
            MemoryLayout[] layouts = new MemoryLayout[addresses.length];
            Arrays.fill(layouts, JAVA_LONG);
            handle = bind(name + "_", FunctionDescriptor.ofVoid(layouts)).asSpreader(long[].class, addresses.length);
        }

        /** Returns the routine for an element type, named without its first letter. Doubles are passed in that precision. */
        static Routine of(ElementType type, String name, Object... arguments) {
            boolean single = Data.isSingle(type);
            String letter = type.isComplex() ? (single ? "c" : "z") : (single ? "s" : "d");
            return new Routine(
                    letter + name,
                    Arrays.stream(arguments)
                            .map(value ->
                                    single && value instanceof Double number ? (Object) number.floatValue() : value)
                            .toArray());
        }

        Routine at(int argument, long address) {
            addresses[argument] = address;
            return this;
        }

        void call() {
            try {
                handle.invokeExact(addresses);
            } catch (Throwable e) {
                throw new IllegalStateException(e);
            }
            if (info.get(JAVA_INT, 0) != 0) {
                throw new IllegalStateException(name + " failed with status " + info.get(JAVA_INT, 0));
            }
        }

        private MemorySegment reference(Object value) {
            return switch (value) {
                case Character letter -> Arena.global().allocateFrom(letter.toString());
                case Integer number -> Arena.global().allocateFrom(JAVA_INT, number);
                case Double number -> Arena.global().allocateFrom(JAVA_DOUBLE, number, 0);
                case Float number -> Arena.global().allocateFrom(JAVA_FLOAT, number, 0);
                case MemorySegment memory -> memory;
                default -> info;
            };
        }
    }

    static final Object INFO = new Object();

    private Blas() {}

    /** Computes C = op(A) op(B), where C is m x n and nothing has gaps. */
    static void dgemm(int opA, int opB, int m, int n, int k, long a, long b, long c) {
        try {
            int lda = opA == PLAIN ? m : k, ldb = opB == PLAIN ? k : n;
            DGEMM.invokeExact(COLUMN_MAJOR, opA, opB, m, n, k, 1.0, a, lda, b, ldb, 0.0, c, m);
        } catch (Throwable e) {
            throw new IllegalStateException(e);
        }
    }

    static void useThreads(int threads) {
        try {
            SET_THREADS.invokeExact(threads);
        } catch (Throwable e) {
            throw new IllegalStateException(e);
        }
    }

    /** Returns the version, and the processor whose kernels it chose. */
    static String configuration() {
        try {
            MemorySegment text = (MemorySegment)
                    bind("openblas_get_config", FunctionDescriptor.of(ADDRESS)).invokeExact();
            return text.reinterpret(1024).getString(0);
        } catch (Throwable e) {
            throw new IllegalStateException(e);
        }
    }

    static MemorySegment doubles(long count) {
        return Data.allocate(count * Double.BYTES, 64);
    }

    private static MethodHandle bind(String name, FunctionDescriptor descriptor) {
        return Linker.nativeLinker()
                .downcallHandle(LIBRARY.findOrThrow(name), descriptor, Linker.Option.critical(false));
    }
}
