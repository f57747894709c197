package dev.starq.codec;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

/** The transform along the tubes, the wavelet of each slice, and one step for all numbers. */
final class LossyLayer {
    /** After so many empty planes, one that is no louder than they were is taken for empty without its wavelet. */
    private static final int PATIENCE = 3;

    private static final double LOUDER = 1.5;

    /** A plane with less energy for each number is so sparse that only the wavelet can find something in it. */
    private static final double AUDIBLE = 0.03;

    /** The wavelet loses so many bits for each number, which shows in its error and not in its numbers. */
    private static final double BIAS = 0.02;

    private final Scheme scheme;
    private final Tile tile;
    private final RateDistortionQuantiser quantiser = new RateDistortionQuantiser();
    private final Bits bits;
    private final Loop loop;

    /** One coder takes the planes that go through the wavelet, and the other takes the rest. */
    private final PlaneCoder ofBands, ofCells;

    private final Chances choices = Chances.even(2, 2);
    private final Wavelet wavelet;
    private final BitSet coded = new BitSet(), direct = new BitSet();

    /** The layer works in the tile, which holds the values for an encoder. */
    LossyLayer(Scheme scheme, Tile tile, Bits bits, Loop loop) {
        this.loop = loop;
        this.scheme = scheme;
        this.tile = tile;
        this.bits = bits;
        BandCoder numbers = new BandCoder(bits, quantiser);
        ofBands = new PlaneCoder(bits, quantiser, numbers, Subband.ofWavelet(tile.rows(), tile.columns()), tile.rows());
        ofCells = new PlaneCoder(bits, quantiser, numbers, Subband.whole(tile.rows(), tile.columns()), tile.rows());
        wavelet = new Wavelet(tile.rows(), tile.columns());
    }

    /** Returns the squared error in steps, nearly: it is measured on the transformed numbers. */
    double encode() {
        scheme.tubes().forward(tile.planes(), loop);
        double error = 0, quiet = 0;
        double[] exact = new double[tile.area()];
        for (int k = 0, empty = 0; k < tile.planes().length; k++) {
            double[] plane = tile.planes()[k];
            Planes.scale(plane, plane.length, 1 / scheme.step());
            double energy = Planes.dot(plane, plane);
            if (k >= scheme.slices() || (empty >= PATIENCE && energy <= LOUDER * quiet && Planes.isBelow(plane, 1))) {
                choose(k, k > 0 && direct.get(k - 1)).skip();
            } else {
                System.arraycopy(plane, 0, exact, 0, plane.length);
                wavelet.forward(plane);
                // The wavelet is not quite orthogonal, which costs noise a tenth of a bit for each number.
                boolean noise =
                        energy > AUDIBLE * plane.length && roughBits(exact) < roughBits(plane) + BIAS * plane.length;
                System.arraycopy(noise ? exact : plane, 0, noise ? plane : exact, 0, plane.length);
                coded.set(k, choose(k, noise).code(plane));
                empty = coded.get(k) ? 0 : empty + 1;
                quiet = coded.get(k) ? 0 : Math.max(quiet, energy);
            }
            error += coded.get(k) ? distance(exact, plane) : energy;
        }
        return error;
    }

    private PlaneCoder choose(int slice, boolean withoutWavelet) {
        direct.set(slice, choices.code(bits, slice > 0 && direct.get(slice - 1) ? 1 : 0, withoutWavelet));
        return direct.get(slice) ? ofCells : ofBands;
    }

    /** Estimates the bits of a plane: half the logarithm of each energy over that of the rounding error. The bits of a double are nearly its logarithm. */
    private static double roughBits(double[] plane) {
        long sum = 0;
        for (double value : plane) {
            sum += Double.doubleToRawLongBits(1 + 12 * value * value) >> 32;
        }
        return (double) sum * 0x1p-21;
    }

    private double distance(double[] exact, double[] marks) {
        double[] difference = marks.clone();
        RateDistortionQuantiser.restore(difference, centroids(), 1);
        Planes.add(difference, -1, exact, 0, exact.length);
        return Planes.dot(difference, difference);
    }

    byte[] centroids() {
        return quantiser.centroids();
    }

    void decode() {
        for (int k = 0; k < tile.planes().length; k++) {
            coded.set(k, choose(k, false).code(tile.planes()[k]));
        }
    }

    /** Leaves the decoded values in the tile, after {@link #encode} or {@link #decode}. */
    void restore(byte[] centroids) {
        Queue<Wavelet> idle = new ConcurrentLinkedQueue<>(List.of(wavelet));
        loop.run(tile.planes().length, k -> {
            if (!coded.get(k)) {
                Arrays.fill(tile.planes()[k], 0);
                return;
            }
            RateDistortionQuantiser.restore(tile.planes()[k], centroids, scheme.step());
            if (!direct.get(k)) {
                Wavelet own =
                        Objects.requireNonNullElseGet(idle.poll(), () -> new Wavelet(tile.rows(), tile.columns()));
                own.inverse(tile.planes()[k]);
                idle.add(own);
            }
        });
        scheme.tubes().inverse(tile.planes(), coded.length(), loop);
    }
}
