/** What single cells need: finding and filling the missing ones, and the spread and normalisation of each slice. It works on blocks alone. */
package dev.starq.io.internal.cells;
