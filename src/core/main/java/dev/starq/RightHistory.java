package dev.starq;

import dev.starq.kernels.Workers;
import java.util.ArrayList;
import java.util.List;

/**
 * The right vectors of a {@link StreamingSvd}. Each update turns all their rows, so only the latest rows are turned at once. Above
 * those stands the product of the turns that the older ones still owe, which is applied when V is asked for.
 */
final class RightHistory {

    /** A page is closed at so many times as many rows as columns. Longer pages take less memory, and more time. */
    private static final int PAGE = 4;

    /** The leading rows of each page but the first are the turn for the page before it. */
    private final List<Tensor> pages = new ArrayList<>();

    private int rows;

    RightHistory(Tensor start) {
        pages.add(start);
        rows = start.rows();
    }

    int rows() {
        return rows;
    }

    /** Takes the right vectors of an update: a turn for the columns so far, above the new rows. */
    void append(Tensor turn, Workers workers) {
        Tensor open = pages.getLast();
        int width = open.columns(), added = turn.rows() - width, total = Math.addExact(rows, added);
        boolean closing = open.rows() >= PAGE * width;
        int old = closing ? width : open.rows();
        Tensor page = Scratch.onHeap(turn.type(), old + added, turn.columns(), turn.slices());
        if (closing) {
            pages.add(Compute.copy(turn, page, workers));
        } else {
            Compute.multiply(
                    open.batch(), turn.range(Mode.ONE, 0, width).batch(), page.range(Mode.ONE, 0, old), workers);
            Compute.copy(turn.range(Mode.ONE, width, turn.rows()), page.range(Mode.ONE, old, page.rows()), workers);
            pages.set(pages.size() - 1, page);
        }
        rows = total;
    }

    /** Returns all rows of V, in the basis of the present columns. */
    Tensor vectors(Workers workers) {
        Tensor page = pages.getLast(), all = Scratch.onHeap(page.type(), rows, page.columns(), page.slices());
        for (int i = pages.size() - 1, end = rows; i >= 0; i--) {
            int owed = i == 0 ? 0 : pages.get(i - 1).columns(), start = end - (page.rows() - owed);
            Compute.copy(page.range(Mode.ONE, owed, page.rows()), all.range(Mode.ONE, start, end), workers);
            end = start;
            if (i > 0) {
                Tensor before = pages.get(i - 1),
                        turned = Scratch.onHeap(page.type(), before.rows(), page.columns(), page.slices());
                page = Compute.multiply(
                        before.batch(), page.range(Mode.ONE, 0, owed).batch(), turned, workers);
            }
        }
        return all;
    }
}
