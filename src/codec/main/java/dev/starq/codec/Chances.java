package dev.starq.codec;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** Numbered chances that learn from the bits coded with them: quickly at first, and then ever more slowly. */
final class Chances {
    private static final int ONE = 1 << 30, SPARE_BITS = 30 - Bits.PRECISION;

    /** No chance remembers more bits than about this many. */
    private static final int MEMORY = 1024;

    /** 2^16 over each count, which spares a division for every bit. */
    private static final int[] RATES = IntStream.rangeClosed(0, MEMORY)
            .map(count -> (1 << 16) / Math.max(1, count))
            .toArray();

    private static final int COST_BITS = 12;
    private static final double[] COSTS = IntStream.range(0, 1 << COST_BITS)
            .mapToDouble(i -> COST_BITS - StrictMath.log(i + 0.5) / StrictMath.log(2))
            .toArray();

    private final int[] chances, counts;

    /** @param trust how many bits the first guesses count as */
    Chances(int size, int trust, IntToDoubleFunction guess) {
        chances = new int[size];
        counts = new int[size];
        Arrays.setAll(chances, i -> (int) (guess.applyAsDouble(i) * ONE));
        Arrays.fill(counts, trust);
    }

    static Chances even(int size, int trust) {
        return new Chances(size, trust, _ -> 0.5);
    }

    boolean code(Bits bits, int index, boolean value) {
        int chance = chances[index], count = counts[index];
        boolean bit = bits.bit(Math.max(1, chance >> SPARE_BITS), value);
        chances[index] = chance + (int) (((long) ((bit ? ONE - 1 : 0) - chance) * RATES[count]) >> 16);
        counts[index] = Math.min(MEMORY, count + 1);
        return bit;
    }

    /** Returns about how many bits it would take to code a value now. */
    double cost(int index, boolean value) {
        return COSTS[(value ? chances[index] : ONE - 1 - chances[index]) >> (30 - COST_BITS)];
    }
}
