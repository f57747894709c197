/** What a file says of an array, in one form for all formats. It starts at {@link Description}, and touches no file. */
package dev.starq.formats.description;
