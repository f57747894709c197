package dev.starq.kernels.fft;

import dev.starq.kernels.View;
import dev.starq.kernels.Workspace;
import dev.starq.kernels.jit.Gate;
import dev.starq.kernels.pack.Transfer;
import java.util.Arrays;

/** Takes groups of tubes through their taps into an {@link Fft}, and out again. */
final class TubeGroup {

    /** Tubes move to and from their segment in pieces of about so many numbers. */
    private static final int STAGED = 2048;

    /** All that the tables depend on. The size is that of the transform: the length, or half of it. */
    record Shape(int length, int size, int lanes, Taps in, boolean realIn, Taps out, boolean realOut) {}

    private final Fft fft;
    private final int size;
    private final int lanes;
    private final boolean halved;
    private final TapTable in;
    private final TapTable out;
    private final Transfer transfer;
    /** The entries have no gaps: idle lanes run over into the next entry, and past the last. */
    private final double[] staged;

    private final Gate gate;
    private final LaneTap tap;

    TubeGroup(Shape shape, Workspace workspace) {
        int length = shape.length;
        size = shape.size;
        lanes = shape.lanes;
        gate = workspace.gate();
        transfer = Transfer.of(workspace);
        fft = Fft.of(size, lanes, gate);
        halved = size < length;
        this.in = new TapTable(shape.in, shape.realIn, true, fft, length, size, lanes, STAGED);
        this.out = new TapTable(shape.out, shape.realOut, false, fft, length, size, lanes, STAGED);
        staged = new double[STAGED + 2 * lanes];
        tap = new LaneTap(staged, lanes);
    }

    void transform(View tubes, View result) {
        load(tubes, fft.input());
        store(fft.transform(), result);
    }

    private void load(View tubes, double[] data) {
        int parts = tubes.parts(), height = (int) (tubes.rows() * tubes.count()) * parts;
        tap.connect(data, parts);
        if (!(halved && in.moves)) {
            Arrays.fill(data, 0, 2 * lanes * size, 0);
        }
        for (int first = 0, count; first < in.taps.count(); first += count) {
            count = Math.min(STAGED / height, in.taps.count() - first);
            transfer.read(entries(tubes, first, count), staged);
            in.cover(first, count);
            feed(data, first, count, height);
        }
    }

    private void feed(double[] data, int first, int count, int height) {
        for (int t = 0; in.moves && t < count; t++) {
            move(staged, t * height, data, in.run(first + t));
        }
        for (int t = 0; !in.moves && t < count; t++) {
            TapIn.feed(gate, in.tie(tap, first + t, t * height), halved);
        }
    }

    private void store(double[] data, View result) {
        int parts = result.parts(), height = (int) (result.rows() * result.count()) * parts;
        tap.connect(data, parts);
        for (int first = 0, count; first < out.taps.count(); first += count) {
            count = Math.min(STAGED / height, out.taps.count() - first);
            out.cover(first, count);
            draw(data, first, count, height);
            transfer.write(staged, entries(result, first, count));
        }
    }

    private void draw(double[] data, int first, int count, int height) {
        for (int t = 0; out.moves && t < count; t++) {
            move(data, out.run(first + t), staged, t * height);
        }
        for (int t = 0; !out.moves && t < count; t++) {
            TapOut.draw(gate, out.tie(tap, first + t, t * height));
            for (int i = 1; tap.parts == 2 && out.taps.isReal(first + t) && i < height; i += 2) {
                staged[t * height + i] = 0;
            }
        }
    }

    private void move(double[] from, int at, double[] to, int toAt) {
        if (lanes == 1) {
            to[toAt] = from[at];
        } else {
            System.arraycopy(from, at, to, toAt, lanes);
        }
    }

    /** Returns some entries of all tubes, in the order of the lanes. */
    private View entries(View tubes, int first, int count) {
        View some = transfer.view(tubes).columns(first, first + count);
        return tubes.count() == 1 ? some : some.laterals();
    }
}
