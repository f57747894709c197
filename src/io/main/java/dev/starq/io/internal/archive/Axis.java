package dev.starq.io.internal.archive;

import dev.starq.Transform;
import java.io.Serializable;
import java.util.BitSet;
import java.util.Set;

/**
 * The transform along one of the axes that the tubes fold. Most archives have just one.
 *
 * @param stride how many transformed slices lie between two of its own
 */
public record Axis(String name, int length, int p, int stride) implements Serializable {

    private static final Set<String> NAMED = Set.of("identity", "dct", "dft");

    /** Returns whether the name says all, so that no Q is stored. */
    public static boolean isNamed(String transform) {
        return NAMED.contains(transform);
    }

    public boolean isNamed() {
        return isNamed(name);
    }

    public Transform namedTransform() {
        return switch (name) {
            case "dct" -> Transform.dct(length, p);
            case "dft" -> Transform.dft(length, p);
            default -> Transform.identity(length, p);
        };
    }

    /** Returns which column of this axis's Q goes with a transformed slice. */
    public int column(int slice) {
        return slice / stride % p;
    }

    /** Returns the distinct columns of some slices, ascending. */
    public int[] used(int[] slices) {
        BitSet used = new BitSet();
        for (int slice : slices) {
            used.set(column(slice));
        }
        return used.stream().toArray();
    }
}
