/**
 * What the starq command and the Spark job share: their options, their JSON fields, and their ways to files. Beside the
 * public API they use only this module, and only this module reaches into io and formats for them. It is not an API.
 */
package dev.starq.command;
