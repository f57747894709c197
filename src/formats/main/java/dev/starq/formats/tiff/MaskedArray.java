package dev.starq.formats.tiff;

import dev.starq.formats.array.Grid;
import dev.starq.formats.array.Raster;
import dev.starq.formats.array.Shape;
import dev.starq.formats.storage.Boxes;
import dev.starq.formats.storage.ChunkedArray;
import dev.starq.formats.storage.Staging;
import dev.starq.formats.storage.Variable;
import java.io.IOException;

/** A picture with a mask of one band. Where that is 0, every band gives NaN. */
record MaskedArray(ChunkedArray picture, ChunkedArray mask) implements Variable.Streamed {
    @Override
    public Raster order() {
        return picture.order();
    }

    @Override
    public Boxes open(Staging staging) throws IOException {
        Boxes flags = mask.open(staging), numbers;
        try {
            numbers = picture.open(staging);
        } catch (IOException | RuntimeException e) {
            flags.close();
            throw e;
        }
        return new Boxes() {
            @Override
            public void read(int[] origin, Grid target) throws IOException {
                numbers.read(origin, target);
                double[] row = new double[target.shape().size(1)];
                for (int i = 0; i < target.shape().size(0); i++) {
                    flags.read(new int[] {origin[0] + i, origin[1], 0}, Grid.rowMajor(row, Shape.of(1, row.length, 1)));
                    hide(row, target.range(0, i, i + 1));
                }
            }

            @Override
            public void close() throws IOException {
                try (flags) {
                    numbers.close();
                }
            }
        };
    }

    private static void hide(double[] flags, Grid row) {
        for (int from = 0, to; from < flags.length; from = to + 1) {
            to = from;
            while (to < flags.length && flags[to] == 0) {
                to++;
            }
            if (to > from) {
                row.range(1, from, to).fill(Double.NaN);
            }
        }
    }
}
