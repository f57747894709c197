/** How a tensor is cut into blocks, by {@link dev.starq.io.internal.block.Tiling}, and how their results are merged. It knows no archive and no driver. */
package dev.starq.io.internal.block;
