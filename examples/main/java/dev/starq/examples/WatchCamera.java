package dev.starq.examples;

import dev.starq.ElementType;
import dev.starq.Execution;
import dev.starq.Mode;
import dev.starq.StarAlgebra;
import dev.starq.StreamingSvd;
import dev.starq.Tensor;
import dev.starq.Transform;
import dev.starq.Truncation;
import java.lang.foreign.Arena;
import java.util.Random;

/** Tracks the background of a camera whose light changes, and flags the frames that show something new. */
public final class WatchCamera {

    private static final int HEIGHT = 60, WIDTH = 80, RANK = 3, LEARNING = 20;

    private WatchCamera() {}

    public static void main(String[] args) {
        try (Arena arena = Arena.ofConfined()) {
            // A frame is one lateral slice, and its rows of pixels are the tubes.
            Tensor frame = Tensor.allocate(arena, ElementType.FLOAT64, HEIGHT, 1, WIDTH);
            Tensor residual = Tensor.allocate(arena, ElementType.FLOAT64, HEIGHT, 1, WIDTH);
            Tensor coefficients = Tensor.allocate(arena, ElementType.FLOAT64, RANK, 1, WIDTH);
            Tensor rowByRow = frame.permute(Mode.THREE, Mode.ONE, Mode.TWO);
            byte[] pixels = new byte[HEIGHT * WIDTH];
            Random noise = new Random(1);

            rowByRow.copyFrom(capture(0, noise, pixels), true);
            StarAlgebra star = StarAlgebra.of(Transform.dct(WIDTH, WIDTH), arena, Execution.onThreads(1));
            StreamingSvd background = star.svd(frame, Truncation.thin()).stream(RANK, false);
            double usual = 0;

            for (int time = 1; time < 300; time++) {
                rowByRow.copyFrom(capture(time, noise, pixels), true);
                background.projectInto(frame, coefficients, residual);
                double surprise = residual.norm();
                if (time > LEARNING && surprise > 2 * usual) {
                    System.out.println("new in frame " + time);
                } else {
                    usual = 0.8 * usual + 0.2 * surprise;
                    background.update(frame, 0.98);
                }
            }
        }
    }

    /** Returns a patterned wall under a wandering light. A dark figure passes it from frame 200 to 204. */
    private static byte[] capture(int time, Random noise, byte[] pixels) {
        for (int y = 0; y < HEIGHT; y++) {
            for (int x = 0; x < WIDTH; x++) {
                double wall = 130 + 50 * Math.sin(0.002 * x * y + 0.2 * x),
                        light = 1 + 0.3 * Math.sin(time / 30.0) * x / WIDTH;
                boolean figure = time >= 200 && time < 205 && y > 30 && Math.abs(x - 15 * (time - 199)) < 4;
                pixels[y * WIDTH + x] = (byte) (figure ? 20 : wall * light + noise.nextGaussian());
            }
        }
        return pixels;
    }
}
