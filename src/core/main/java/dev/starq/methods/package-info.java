/**
 * What people do with the algebra: robust PCA and completion in {@link dev.starq.methods.Recovery}, and dimension reduction in {@link dev.starq.methods.Tcam}. They use only the API of {@link dev.starq}, and follow its rules for memory, threads and exceptions.
 */
package dev.starq.methods;
