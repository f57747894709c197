package dev.starq.command.cluster;

import dev.starq.io.internal.block.CollectingTensor;

/** What a cluster makes of {@link Tubes}. */
public interface ClusterTensor extends CollectingTensor {}
