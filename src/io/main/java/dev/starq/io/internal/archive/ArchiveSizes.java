package dev.starq.io.internal.archive;

import dev.starq.Transform;
import java.io.Serializable;
import java.util.Set;

/**
 * The sizes of an archived tensor, and the transform in which its triplets live.
 *
 * @param complex whether the tensor holds complex numbers
 */
public record ArchiveSizes(String transform, int n1, int n2, int n3, int p, boolean complex) implements Serializable {

    private static final Set<String> NAMED = Set.of("identity", "dct", "dft");

    /** Whether the name says all, so that no Q is stored. */
    public boolean isNamed() {
        return isNamed(transform);
    }

    public static boolean isNamed(String transform) {
        return NAMED.contains(transform);
    }

    /** The column-major number of a cell. */
    public long cell(int row, int column, int slice) {
        return row + n1 * (column + (long) n2 * slice);
    }

    public Transform namedTransform() {
        return switch (transform) {
            case "dct" -> Transform.dct(n3, p);
            case "dft" -> Transform.dft(n3, p);
            default -> Transform.identity(n3, p);
        };
    }

    /** Whether a slice is the conjugate of the one before, and so is not stored. */
    public boolean isMirror(int slice) {
        return transform.equals("dft") && !complex && slice > 0 && slice < p && slice % 2 == 0;
    }

    /** How many slices a stored one stands for. */
    public int weight(int slice) {
        return isMirror(slice + 1) ? 2 : 1;
    }

    /** The paper's count: n1 n2 n3 over the numbers in the factors and in Q. */
    double compressionRatio(long implicitRank) {
        double stored = implicitRank * ((double) n1 + n2) + (transform.equals("identity") ? 0 : (double) n3 * p);
        return (double) n1 * n2 * n3 / Math.max(1, stored);
    }
}
