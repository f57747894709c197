/** The parts of a job that a cluster has in common with one machine. {@link dev.starq.command.cluster.ClusterJobs} is the entry point. */
package dev.starq.command.cluster;
