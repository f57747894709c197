package dev.starq.kernels.qr;

import dev.starq.kernels.Workspace;
import dev.starq.kernels.pack.Dense;

/** Adds orthonormal columns to some that are. */
public final class Completion {

    /** Gram-Schmidt goes over all known columns for each new one. For few new ones that still beats a QR. */
    private static final int KNOWN_PER_NEW = 8;

    private final GramSchmidt gramSchmidt;
    private final Qr qr;
    private final Dense copy;

    public Completion(int parts, Workspace workspace) {
        this(new Dense(parts), workspace);
    }

    /** @param copy scratch, which others may use between the calls */
    public Completion(Dense copy, Workspace workspace) {
        int parts = copy.parts;
        gramSchmidt = new GramSchmidt(workspace);
        qr = new Qr(parts, workspace);
        this.copy = copy;
    }

    /** Replaces the columns from {@code known} on, so that all are orthonormal. */
    public void complete(Dense q, int known) {
        if ((long) (q.cols() - known) * KNOWN_PER_NEW <= known) {
            gramSchmidt.complete(q, known);
            return;
        }
        replace(q, known, known);
    }

    /** Replaces the columns from {@code known} on by orthonormal ones, so that all span at least what they did. */
    public void orthonormalise(Dense q, int known) {
        replace(q, known, q.cols());
    }

    /** Takes the columns from {@code known} on from the Q of the first {@code count}. */
    private void replace(Dense q, int known, int count) {
        qr.factor(copy.copy(q, count), count);
        for (int j = known; j < q.cols(); j++) {
            q.clearColumn(j);
            q.data[q.at(j, j)] = 1;
        }
        qr.applyTo(q, known);
    }
}
