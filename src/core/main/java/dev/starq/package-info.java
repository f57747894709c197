/**
 * The projected tensor-tensor product (star-Q) and its optimal tensor SVDs, after Keegan and Newman, arXiv 2409.19402.
 * Start with {@link dev.starq.Tensor}, {@link dev.starq.Transform} and {@link dev.starq.StarAlgebra}.
 *
 * <p>These rules hold throughout:
 *
 * <ul>
 *   <li>Indices start at 0, and ranges exclude their end.
 *   <li>Inputs are never changed. Results live in the caller's allocator, which must hand out fresh memory each
 *       time; scratch is freed before a call returns.
 *   <li>Every object but a tensor's contents and a {@link dev.starq.StagedSvd} is immutable.
 *       Threads may share one if its allocator and memory allow it.
 *   <li>A wrong shape, type or argument throws {@link IllegalArgumentException}, and so does NaN or infinity in the
 *       input of a decomposition. A closed arena throws {@link IllegalStateException}, even in the middle of a call.
 *       A null argument throws {@link NullPointerException}.
 *   <li>An interrupt stops long work with {@link java.util.concurrent.CancellationException}, and stays set.
 * </ul>
 */
package dev.starq;
