package dev.starq.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import dev.starq.Tensor;
import dev.starq.formats.InputFile;
import dev.starq.formats.array.Grid;
import dev.starq.formats.array.NumberType;
import dev.starq.formats.numpy.Npy;
import dev.starq.io.internal.output.AtomicFile;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.lang.foreign.Arena;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;

/** The command as a user types it. A word that starts with @ is a file in the folder. */
record Starq(Path folder) {

    record Run(int status, String out, String err) {
        JsonElement json() {
            assertThat(status).as(err).isZero();
            return JsonParser.parseString(out);
        }

        double number(String key) {
            return json().getAsJsonObject().get(key).getAsDouble();
        }

        List<JsonObject> lines() {
            return out.lines()
                    .map(line -> JsonParser.parseString(line).getAsJsonObject())
                    .toList();
        }
    }

    Run run(String command) {
        String[] words = Arrays.stream(command.split(" +", -1))
                .filter(word -> !word.isEmpty())
                .map(word ->
                        word.startsWith("@") ? folder.resolve(word.substring(1)).toString() : word)
                .toArray(String[]::new);
        StringWriter out = new StringWriter(), err = new StringWriter();
        int status = Main.run(new PrintWriter(out, true), new PrintWriter(err, true), words);
        return new Run(status, out.toString(), err.toString());
    }

    Run succeed(String command) {
        Run run = run(command);
        assertThat(run.status).as("%s: %s", command, run.err).isZero();
        return run;
    }

    Tensor load(String name) throws IOException {
        return InputFile.open(folder.resolve(name))
                .read(null, Grid.DEFAULT_AXIS, Arena.ofAuto())
                .tensor();
    }

    void save(String name, Tensor a) throws IOException {
        AtomicFile.write(folder.resolve(name), out -> Npy.write(Grid.of(a), NumberType.of(a.type()), out));
    }
}
