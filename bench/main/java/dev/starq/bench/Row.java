package dev.starq.bench;

import java.util.List;
import java.util.function.Supplier;

/**
 * A line of the table. Its ratio is the time of the fastest peer over ours.
 *
 * @param peers their names
 * @param floor the ratio to reach, or 0
 * @param sides ours, then the peers
 */
record Row(String id, String work, List<String> peers, double floor, Supplier<List<Side>> sides) {

    /** These rows run in a JVM where the scalar twin does our work. */
    boolean isScalar() {
        return id.startsWith("scalar-");
    }

    /** An iteration is only as exact as the test that ends it. */
    double tolerance() {
        return id.startsWith("f32-") ? 1e-5 : id.startsWith("recovery-") ? 1e-6 : 1e-9;
    }
}
