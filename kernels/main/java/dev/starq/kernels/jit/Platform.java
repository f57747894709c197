package dev.starq.kernels.jit;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;
import jdk.incubator.vector.VectorShape;

/** What this JVM and processor can do, read once. Constants, so the JIT compiler drops the branches on them. */
public final class Platform {

    /** {@code auto}, {@code scalar}, or {@code vector} for the vector kernels even before they are compiled. */
    private static final String CHOICE = choice();

    /** Without the instruction, {@code Math.fma} goes through BigDecimal. */
    public static final boolean FMA = vmOption("UseFMA").equals("true");

    /** Why the scalar twin does all the work, or empty if the vector kernels are in use. */
    public static final String SCALAR_REASON = scalarReason();

    public static final boolean VECTOR = SCALAR_REASON.isEmpty();

    /** 128, 256 or 512. The twin sums in the same lanes; left alone, it is fastest with the most. */
    public static final int VECTOR_BITS = VECTOR ? vectorBits() : 512;

    /** AVX-512 and 64-bit Arm have 32 vector registers; SSE and AVX2 have 16. */
    public static final boolean MANY_REGISTERS =
            VECTOR_BITS == 512 || System.getProperty("os.arch", "").equals("aarch64");

    /** Whether the user wants the vector kernels to run even before they are compiled. */
    public static final boolean SKIP_WARMUP = CHOICE.equals("vector");

    /** Whether drills are of any use. The JDK emulates a width that the processor lacks, and never compiles that. */
    public static final boolean CAN_HEAT = VECTOR && !SKIP_WARMUP && VECTOR_BITS <= Vectors.preferredBits();

    static {
        if (!VECTOR && !CHOICE.equals("scalar")) {
            ScalarNotice.log(SCALAR_REASON);
        } else if (VECTOR && !SKIP_WARMUP && !CAN_HEAT) {
            ScalarNotice.log("the processor has no vectors of " + VECTOR_BITS + " bits");
        }
    }

    private Platform() {}

    public static double fma(double a, double b, double c) {
        return FMA ? Math.fma(a, b, c) : a * b + c;
    }

    public static float fma(float a, float b, float c) {
        return FMA ? Math.fma(a, b, c) : a * b + c;
    }

    private static String choice() {
        String choice = System.getProperty("starq.kernels", "auto");
        return switch (choice) {
            case "auto", "scalar", "vector" -> choice;
            default -> throw new IllegalArgumentException("starq.kernels must be auto, scalar or vector: " + choice);
        };
    }

    private static String scalarReason() {
        if (CHOICE.equals("scalar")) {
            return "starq.kernels is set to scalar";
        }
        if (!hasVectorModule()) {
            return "the JVM was started without --add-modules jdk.incubator.vector";
        }
        if (!hasManagement()) {
            return "this Java runtime lacks the module jdk.management, which tells when the kernels are compiled";
        }
        if (!hasOptimisingCompiler()) {
            return "the C2 compiler is off or missing";
        }
        if (vmOption("EnableVectorSupport").equals("false")) {
            return "the JVM was started with -XX:-EnableVectorSupport";
        }
        if (!FMA) {
            return "the processor or the JVM has no fused multiply-add";
        }
        return Vectors.preferredBits() < 128 ? "the JVM has no vector registers" : "";
    }

    private static boolean hasVectorModule() {
        try {
            Class.forName("jdk.incubator.vector.VectorShape", false, Platform.class.getClassLoader());
            return true;
        } catch (ClassNotFoundException e) {
            return false;
        }
    }

    static boolean hasManagement() {
        return ModuleLayer.boot().findModule("jdk.management").isPresent();
    }

    private static boolean hasOptimisingCompiler() {
        boolean stopsEarly = vmOption("TieredCompilation").equals("true")
                && !vmOption("TieredStopAtLevel").equals("4");
        return vmOption("UseCompiler").equals("true")
                && !stopsEarly
                && !System.getProperty("java.vm.info", "").contains("emulated-client");
    }

    private static int vectorBits() {
        int bits =
                Integer.getInteger("starq.vectorBits", Math.min(512, Integer.highestOneBit(Vectors.preferredBits())));
        if (bits != 128 && bits != 256 && bits != 512) {
            throw new IllegalArgumentException("starq.vectorBits must be 128, 256 or 512: " + bits);
        }
        return bits;
    }

    /** Returns the value of a HotSpot option, or empty on a JVM that does not tell. */
    private static String vmOption(String name) {
        if (!hasManagement()) {
            return "";
        }
        try {
            HotSpotDiagnosticMXBean vm = ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
            return vm == null ? "" : vm.getVMOption(name).getValue();
        } catch (IllegalArgumentException unknownOption) {
            return "";
        }
    }

    /** A class of its own, so that nothing resolves the Vector API where the module is missing. */
    private static final class Vectors {
        static int preferredBits() {
            return VectorShape.preferredShape().vectorBitSize();
        }
    }
}
