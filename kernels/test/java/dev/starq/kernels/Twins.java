package dev.starq.kernels;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starq.kernels.jit.Gate;
import dev.starq.kernels.pack.Dense;
import dev.starq.testkit.Mat;
import java.util.Random;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/** Helps to run kernels on scratch matrices, beside their scalar twins. */
public final class Twins {

    private Twins() {}

    public static void withGate(Consumer<Gate> work) {
        Workers.alone(0, workspace -> work.accept(workspace.gate()));
    }

    /** Runs both on copies of a matrix, and returns the result if it has the same bits. */
    public static Dense both(Dense start, BiConsumer<Gate, Dense> operation, Consumer<Dense> twin) {
        Dense ours = new Dense(1), theirs = new Dense(1);
        ours.copy(start).data = start.data.clone();
        theirs.copy(start).data = start.data.clone();
        withGate(gate -> operation.accept(gate, ours));
        twin.accept(theirs);
        assertThat(ours.data).isEqualTo(theirs.data);
        return ours;
    }

    /** Real columns of so many padded vectors. The room after them is random too. */
    public static Dense random(int vectors, int count) {
        Dense a = new Dense(1).reshape((long) vectors * Dense.PAD, count);
        a.data = new Random(31L * vectors + count).doubles(a.data.length, -1, 1).toArray();
        return a;
    }

    public static Dense dense(Mat m, int parts) {
        Dense a = new Dense(parts).reset(m.rows, m.cols);
        for (int j = 0; j < m.cols; j++) {
            for (int i = 0; i < m.rows; i++) {
                a.data[a.at(i, j) + parts - 1] = m.im[i][j];
                a.data[a.at(i, j)] = m.re[i][j];
            }
        }
        return a;
    }

    public static Mat mat(Dense a) {
        return Mat.of(a.rows(), a.cols(), (i, j) -> a.data[a.at(i, j)], (i, j) -> a.imaginary(a.at(i, j)));
    }
}
