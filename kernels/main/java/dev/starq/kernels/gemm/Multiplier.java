package dev.starq.kernels.gemm;

/** One thread's way to do the tasks of a product, in one precision. */
interface Multiplier {

    /** Does one task. It leaves the task's views as they are. */
    void multiply(Task task);

    /** Announces another product, for which nothing that is packed still holds. */
    default void start() {}
}
