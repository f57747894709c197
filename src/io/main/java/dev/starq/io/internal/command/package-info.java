/**
 * All that the command and the Spark job take from this module beyond its API: their options, their JSON fields, and the ways into a job. {@link dev.starq.io.internal.command.LocalJobs} and {@link dev.starq.io.internal.command.ClusterJobs} are the entry points.
 */
package dev.starq.io.internal.command;
