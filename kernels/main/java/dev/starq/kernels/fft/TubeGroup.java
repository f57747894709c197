package dev.starq.kernels.fft;

import dev.starq.kernels.View;
import dev.starq.kernels.Workspace;
import dev.starq.kernels.fft.Mixer.Form;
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
    }

    void transform(View tubes, View result) {
        load(tubes, fft.input());
        store(fft.transform(), result);
    }

    private void load(View tubes, double[] data) {
        int parts = tubes.parts(), height = (int) (tubes.rows() * tubes.count()) * parts;

        if (!(halved && in.moves)) {
            Arrays.fill(data, 0, 2 * lanes * size, 0);
        }
        for (int first = 0, count; first < in.taps.count(); first += count) {
            count = Math.min(STAGED / height, in.taps.count() - first);
            transfer.read(entries(tubes, first, count), staged);
            int row = in.cover(first, count);
            for (int t = 0; in.moves && t < count; t++) {
                move(staged, t * height, data, in.run(row + t));
            }
            if (!in.moves) {
                in.mixer.scatter(gate, data, row, count, staged, height, parts == 1 ? Form.REAL : Form.PAIRS);
            }
        }
    }

    private void store(double[] data, View result) {
        int parts = result.parts(), height = (int) (result.rows() * result.count()) * parts;

        for (int first = 0, count; first < out.taps.count(); first += count) {
            count = Math.min(STAGED / height, out.taps.count() - first);
            int row = out.cover(first, count);
            if (!out.moves) {
                out.mixer.gather(gate, data, row, count, staged, height, parts == 1 ? Form.REAL : Form.PAIRS);
            }
            for (int t = 0; t < count; t++) {
                if (out.moves) {
                    move(data, out.run(row + t), staged, t * height);
                }
                for (int i = 1; parts == 2 && out.taps.isReal(first + t) && i < height; i += 2) {
                    staged[t * height + i] = 0;
                }
            }
            transfer.write(staged, entries(result, first, count));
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
