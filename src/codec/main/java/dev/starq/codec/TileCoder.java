package dev.starq.codec;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.BitSet;

/** Turns a tile into bytes and back. Tiles are independent of each other.
 *
 * @param loop shares out the transforms of one tile; the range coder is serial by nature
 */
public record TileCoder(Scheme scheme, Loop loop) {
    /** Where the parts of a tile's bytes start: its checksum, the length of its layers, the factor on its step, the centroids, and the layers. Patches follow. */
    private static final int LENGTH = Integer.BYTES,
            COARSENING = LENGTH + Integer.BYTES,
            CENTROIDS = COARSENING + Float.BYTES,
            LAYERS = CENTROIDS + RateDistortionQuantiser.CLASSES;

    /** Finds the cells that are not good enough, numbered through the planes. */
    public interface Judge {
        BitSet wrong(Tile decoded);
    }

    /**
     * Codes a tile, decodes the bytes, and patches what the judge finds.
     *
     * @param source NaN marks a cell whose value does not matter; only the residual layer and the patches read it
     * @param filled the same with numbers there; it is overwritten with what the bytes decode to
     * @param coarsening the factor on the scheme's step for this tile
     * @throws IllegalArgumentException if the judge rejects exact values
     */
    public byte[] encode(Tile source, Tile filled, float coarsening, Judge judge) {
        byte[] bytes = layers(source, filled, coarsening);
        decodeLayers(bytes, bytes.length, filled);
        BitSet wrong = judge.wrong(filled);
        if (!wrong.isEmpty()) {
            int end = bytes.length;
            byte[] patches =
                    Patches.encode(wrong, source, filled, scheme.cells().whole());
            bytes = ByteBuffer.allocate(end + patches.length)
                    .put(bytes)
                    .put(patches)
                    .array();
            Patches.apply(bytes, end, bytes.length, filled, scheme.cells().whole());
            if (!judge.wrong(filled).isEmpty()) {
                throw new IllegalArgumentException(
                        "the bound is out of reach: a valid cell is so near the nodata value that an output of floats must move it");
            }
        }
        numbers(bytes).putInt(0, filled.checksum());
        return bytes;
    }

    /** Codes the layers of a tile, and returns its bytes without the checksum and the patches. */
    byte[] layers(Tile source, Tile filled, float coarsening) {
        RangeEncoder bits = new RangeEncoder();
        byte[] centroids = new byte[RateDistortionQuantiser.CLASSES];
        if (scheme.step() > 0) {
            LossyLayer lossy = new LossyLayer(scheme.withStep(scheme.step() * coarsening), filled, bits, loop);
            lossy.encode();
            centroids = lossy.centroids();
            if (scheme.width() > 0) {
                lossy.restore(centroids);
            }
        } else {
            clear(filled);
        }
        if (scheme.width() > 0) {
            ResidualLayer.code(scheme, bits, source, filled);
        }
        byte[] layers = bits.finish();
        return numbers(new byte[LAYERS + layers.length])
                .putInt(0)
                .putInt(layers.length)
                .putFloat(coarsening)
                .put(centroids)
                .put(layers)
                .array();
    }

    /**
     * Overwrites a tile.
     *
     * @throws DamagedStreamException unless the values are those that the encoder saw
     */
    public void decode(byte[] bytes, Tile tile) {
        DamagedStreamException.unless(bytes.length > LAYERS, "it ends early");
        long end = LAYERS + Integer.toUnsignedLong(numbers(bytes).getInt(LENGTH));
        DamagedStreamException.unless(end <= bytes.length, "it ends early");

        decodeLayers(bytes, (int) end, tile);
        if (end < bytes.length) {
            Patches.apply(bytes, (int) end, bytes.length, tile, scheme.cells().whole());
        }
        DamagedStreamException.unless(
                tile.checksum() == numbers(bytes).getInt(0), "the checksum of its values does not match");
    }

    private void decodeLayers(byte[] bytes, int end, Tile tile) {
        RangeDecoder bits = new RangeDecoder(bytes, LAYERS, end);
        if (scheme.step() > 0) {
            LossyLayer lossy = new LossyLayer(
                    scheme.withStep(scheme.step() * numbers(bytes).getFloat(COARSENING)), tile, bits, loop);
            lossy.decode();
            lossy.restore(Arrays.copyOfRange(bytes, CENTROIDS, LAYERS));
        } else {
            clear(tile);
        }
        if (scheme.width() > 0) {
            ResidualLayer.code(scheme, bits, null, tile);
        } else {
            for (double[] plane : tile.planes()) {
                scheme.cells().confine(plane);
            }
        }
        bits.finish();
    }

    private static void clear(Tile tile) {
        for (double[] plane : tile.planes()) {
            Arrays.fill(plane, 0);
        }
    }

    private static ByteBuffer numbers(byte[] bytes) {
        return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    }
}
