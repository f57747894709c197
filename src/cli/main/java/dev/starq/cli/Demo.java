package dev.starq.cli;

import dev.starq.ElementType;
import dev.starq.Execution;
import dev.starq.Tensor;
import dev.starq.TensorOps;
import dev.starq.Truncation;
import dev.starq.command.Outputs;
import dev.starq.io.ArchiveInfo;
import dev.starq.io.Compression;
import dev.starq.io.Decompression;
import dev.starq.io.local.LocalArchives;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import picocli.CommandLine.Command;

@Command(
        description = "Generate a scene, compress it, restore it, and show the result.",
        footer = {"%nExample:", "  starq demo"})
final class Demo extends Job {

    private static final int SIZE = 72;
    private static final int FRAMES = 48;
    private static final int SHOWN = 17;
    private static final double ERROR = 0.05;
    private static final String SHADES = " .:-=+*#%@";

    @Override
    Output run(Arena arena, Execution execution) throws IOException {
        Tensor scene = scene(arena);
        Path source = Files.createTempFile("demo", ".npy"), file = Files.createTempFile("demo", ".starq");
        try {
            Outputs.writeBytes(scene, source);
            LocalArchives archives = LocalArchives.of(execution);
            ArchiveInfo archive = archives.compress(source, file, Compression.of(Truncation.relativeError(ERROR)));
            Tensor restored = archives.read(file, Decompression.whole(), arena);
            double measured =
                    TensorOps.of(arena, execution).subtract(scene, restored).norm() / scene.norm();
            Output result = Summary.of(archive)
                    .add("restored_error", measured)
                    .hidden("generated", true)
                    .output();
            String title =
                    "This scene is generated: a disc circling over waves, with noise. It is compressed to within "
                            + ERROR + ".\n\n";
            return new Output(result.json(), title + picture(scene, restored) + "\n" + result.text());
        } finally {
            Files.delete(source);
            Files.delete(file);
        }
    }

    private static Tensor scene(Arena arena) {
        Random noise = new Random(1);
        double[] grey = new double[SIZE * SIZE * FRAMES];
        for (int at = 0; at < grey.length; at++) {
            int row = at % SIZE, column = at / SIZE % SIZE, frame = at / (SIZE * SIZE);
            double y = (double) row / SIZE - 0.5,
                    x = (double) column / SIZE - 0.5,
                    angle = 2 * Math.PI * frame / FRAMES;
            double dx = x - 0.25 * Math.cos(angle), dy = y - 0.25 * Math.sin(angle);
            double disc = 150 / (1 + Math.exp(400 * (dx * dx + dy * dy - 0.025)));
            grey[at] = Math.clamp(
                    Math.round(55 + 35 * Math.sin(14 * y + 6 * x) + disc + 2 * noise.nextGaussian()), 0, 255);
        }
        return Tensor.allocate(arena, ElementType.FLOAT64, SIZE, SIZE, FRAMES).copyFrom(grey);
    }

    private static String picture(Tensor original, Tensor restored) {
        StringBuilder text =
                new StringBuilder(("%-" + (SIZE / 2 + 3) + "s%s\n").formatted("frame " + SHOWN, "restored"));
        for (int row = 0; row < SIZE; row += 4) {
            for (Tensor tensor : new Tensor[] {original, restored}) {
                for (int column = 0; column < SIZE; column += 2) {
                    text.append(SHADES.charAt(Math.clamp(
                            (long) (tensor.get(row, column, SHOWN) * SHADES.length() / 256), 0, SHADES.length() - 1)));
                }
                text.append(tensor.equals(original) ? "   " : "\n");
            }
        }
        return text.toString();
    }
}
