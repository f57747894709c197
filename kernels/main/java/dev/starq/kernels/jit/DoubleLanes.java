package dev.starq.kernels.jit;

import static dev.starq.kernels.jit.DoubleWidth.LANES;

import java.nio.ByteOrder;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorMask;
import jdk.incubator.vector.VectorShape;
import jdk.incubator.vector.VectorShuffle;
import jdk.incubator.vector.VectorSpecies;

/** The vector type of this precision. C2 turns vector calls into instructions only if the species is a constant. */
public final class DoubleLanes {

    public static final VectorSpecies<Double> SPECIES =
            DoubleVector.SPECIES_128.withShape(VectorShape.forBitSize(Platform.VECTOR_BITS));

    public static final long BYTES = Platform.VECTOR_BITS / Byte.SIZE;
    public static final ByteOrder ORDER = ByteOrder.nativeOrder();

    public static final DoubleVector LANE_INDEX = DoubleVector.zero(SPECIES).addIndex(1);

    public static final VectorShuffle<Double> SWAP_PARTS = VectorShuffle.fromOp(SPECIES, lane -> lane ^ 1);
    public static final VectorMask<Double> ODD_LANES = VectorMask.fromLong(SPECIES, 0xAAAA);

    public static final VectorShuffle<Double> SWAP_PAIRS = VectorShuffle.fromOp(SPECIES, i -> (i ^ 2) % LANES);
    public static final VectorShuffle<Double> SWAP_FOURS = VectorShuffle.fromOp(SPECIES, i -> (i ^ 4) % LANES);
    public static final VectorMask<Double> ODD_PAIRS = VectorMask.fromLong(SPECIES, 0xCCCC);
    public static final VectorMask<Double> ODD_FOURS = VectorMask.fromLong(SPECIES, 0xF0F0);

    public static final VectorShuffle<Double> SWAP_HALVES = VectorShuffle.fromOp(SPECIES, i -> i ^ (LANES / 2));
    public static final VectorMask<Double> UPPER_HALF = VectorMask.fromLong(SPECIES, -1L << (LANES / 2));

    private DoubleLanes() {}
}
