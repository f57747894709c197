package dev.starq;

import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;

/** Decides whether two strided tensors share a byte. Views of one tensor may interleave without sharing any. */
final class Overlap {

    /** The search is short for views of one tensor. Contrived strides that take longer count as overlapping. */
    private static final int MAX_STEPS = 1 << 16;

    /** Byte strides, descending, and how many times each may be added. */
    private final long[] strides;

    private final long[] counts;
    private int steps;

    private Overlap(NavigableMap<Long, Long> terms) {
        strides = terms.descendingKeySet().stream().mapToLong(Long::longValue).toArray();
        counts = Arrays.stream(strides)
                .map(stride -> terms.getOrDefault(stride, 0L))
                .toArray();
    }

    /** Returns whether every element of one lies where that of the other does, for tensors of one shape and type. */
    static boolean isSameView(Tensor a, Tensor b) {
        return a.span().equals(b.span())
                && (a.rows() == 1 || a.stride(Mode.ONE) == b.stride(Mode.ONE))
                && (a.columns() == 1 || a.stride(Mode.TWO) == b.stride(Mode.TWO))
                && (a.slices() == 1 || a.stride(Mode.THREE) == b.stride(Mode.THREE));
    }

    static boolean exists(Tensor a, Tensor b) {
        if (Require.areApart(a.segment(), b.segment())) {
            return false;
        }
        MemorySegment first = a.span(), second = b.span();
        if (Require.areApart(first, second)) {
            return false;
        }
        // A byte of a is its first plus multiples of its strides, and one of b its last minus multiples of its own.
        NavigableMap<Long, Long> terms = new TreeMap<>();
        for (Tensor tensor : List.of(a, b)) {
            terms.merge(1L, tensor.type().bytes() - 1L, Long::sum);
            for (Mode mode : Mode.values()) {
                if (tensor.size(mode) > 1 && tensor.stride(mode) != 0) {
                    terms.merge(
                            Math.abs(tensor.stride(mode)) * tensor.type().bytes(), tensor.size(mode) - 1L, Long::sum);
                }
            }
        }
        return new Overlap(terms).reaches(0, second.address() + second.byteSize() - 1 - first.address());
    }

    /** Returns whether multiples of the strides from {@code term} on add up to a distance. */
    private boolean reaches(int term, long distance) {
        if (term == strides.length || ++steps > MAX_STEPS) {
            return distance == 0 || steps > MAX_STEPS;
        }
        long rest = 0;
        for (int later = term + 1; later < strides.length; later++) {
            rest += strides[later] * counts[later];
        }
        long most = Math.min(counts[term], distance / strides[term]);
        for (long times = Math.max(0, Math.ceilDiv(distance - rest, strides[term])); times <= most; times++) {
            if (reaches(term + 1, distance - times * strides[term])) {
                return true;
            }
        }
        return false;
    }
}
