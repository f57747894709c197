package dev.starq.kernels.jit;

import java.util.ArrayList;
import java.util.List;

/** A kind of work, as the kernels that do most of its arithmetic, in the order in which it needs them. */
public record Workload(List<Kernel> kernels) {

    public static Workload of(Kernel... kernels) {
        return new Workload(List.of(kernels));
    }

    public Workload and(Workload other) {
        List<Kernel> all = new ArrayList<>(kernels);
        for (Kernel kernel : other.kernels) {
            if (!all.contains(kernel)) {
                all.add(kernel);
            }
        }
        return new Workload(List.copyOf(all));
    }

    /** Announces one stage of so many operations, which starts now. */
    public void expectStage(double flops, int threads) {
        Heater.expectStage(kernels, Heater.TWIN_NANOS_PER_FLOP * flops / threads);
    }

    /** Announces all stages of a job, as early as their size is known. */
    public void expectJob(double flops, int threads) {
        Heater.expectJob(kernels, flops, threads);
    }
}
