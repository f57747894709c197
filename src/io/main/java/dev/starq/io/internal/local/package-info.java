/** The driver for one machine: its threads, its memory and its spill files. The classes whose names start with Local are the entry points. */
package dev.starq.io.internal.local;
