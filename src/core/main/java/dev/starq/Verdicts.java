package dev.starq;

import dev.starq.kernels.dense.Norms;
import java.util.Arrays;
import java.util.List;

/** The status of each slice of a batch. A slice that fails stands aside, so that the others can be done together. */
final class Verdicts {

    private final SliceStatus[] statuses;
    private final Scratch scratch;

    Verdicts(int count, Scratch scratch) {
        this.scratch = scratch;
        statuses = new SliceStatus[count];
        Arrays.fill(statuses, SliceStatus.OK);
    }

    /** The first failure of a slice stands. */
    void fail(int slice, SliceStatus status) {
        statuses[slice] = isOk(slice) ? status : statuses[slice];
    }

    boolean isOk(int slice) {
        return statuses[slice] == SliceStatus.OK;
    }

    /** Fails the slices that are not finite. */
    void requireFinite(Tensor a) {
        double[] norms = Norms.ofEach(a.batch(), scratch.execution().quiet());
        for (int k = 0; k < norms.length; k++) {
            if (!Double.isFinite(norms[k])) {
                fail(k, SliceStatus.NOT_FINITE);
            }
        }
    }

    /** Returns the tensor, or a copy of it with zeros in the slices that have failed. */
    Tensor sound(Tensor a) {
        Tensor sound = a;
        for (int k = 0; k < statuses.length; k++) {
            if (!isOk(k)) {
                sound = sound.equals(a) ? scratch.copy(a, a.type()) : sound;
                Compute.zero(sound.slice(k), scratch.execution().quiet());
            }
        }
        return sound;
    }

    /** Fills the results of the slices that have failed with NaN. */
    List<SliceStatus> finish(Tensor... results) {
        for (int k = 0; k < statuses.length; k++) {
            for (int i = 0; !isOk(k) && i < results.length; i++) {
                results[i].slice(k).setAll((_, _, _) -> Double.NaN);
            }
        }
        return List.of(statuses);
    }
}
