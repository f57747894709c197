package dev.starq.kernels.simd;

import dev.starq.kernels.platform.Platform;
import java.nio.ByteOrder;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorShape;
import jdk.incubator.vector.VectorSpecies;

/** The vector type of this precision. C2 turns vector calls into instructions only if the species is a constant. */
public final class DoubleLanes {

    public static final VectorSpecies<Double> SPECIES =
            DoubleVector.SPECIES_128.withShape(VectorShape.forBitSize(Platform.VECTOR_BITS));

    public static final long BYTES = Platform.VECTOR_BITS / Byte.SIZE;
    public static final ByteOrder ORDER = ByteOrder.nativeOrder();

    private DoubleLanes() {}
}
