/** Numbers with any number of axes: their types, their order in a file, and their place in a tensor. */
package dev.starq.formats.array;
