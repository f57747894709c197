/** The starq command. {@link dev.starq.cli.Main} is the entry point, and each subcommand is a {@code Job}. Of io's insides it uses only {@code command}. */
package dev.starq.cli;
