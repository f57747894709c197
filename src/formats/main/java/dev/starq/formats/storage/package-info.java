/**
 * What readers and writers have in common: the interfaces {@link FormatReader} and {@link FormatWriter}, and arrays that lie
 * in one run or in chunks. It knows no format.
 */
package dev.starq.formats.storage;
