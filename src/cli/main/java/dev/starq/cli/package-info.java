/** The starq command. {@link dev.starq.cli.Main} is the entry point, and each subcommand is a {@code Job}. Beside the public API it uses only {@code dev.starq.command}. */
package dev.starq.cli;
