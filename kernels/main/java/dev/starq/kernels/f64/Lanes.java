package dev.starq.kernels.f64;

import dev.starq.kernels.Platform;
import java.nio.ByteOrder;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorShape;
import jdk.incubator.vector.VectorSpecies;

/** The vector type of this precision. C2 turns vector calls into instructions only if the species is a constant. */
public final class Lanes {

    public static final VectorSpecies<Double> SPECIES =
            DoubleVector.SPECIES_128.withShape(VectorShape.forBitSize(Platform.VECTOR_BITS));

    static final long BYTES = Blocking.VECTOR_BYTES;
    static final ByteOrder ORDER = ByteOrder.nativeOrder();

    static {
        // Loading a second kind of vector throws away the code that was compiled for the first, so it comes first.
        DoubleVector.zero(SPECIES).reinterpretAsLongs();
    }

    private Lanes() {}
}
