/**
 * Other people's files. {@link InputFile} finds the reader of a file, and {@link RawFormat} the writer of a name. Each
 * format has a package, which uses {@code storage}, {@code description}, {@code array} and {@code file}, in that order.
 */
package dev.starq.formats;
