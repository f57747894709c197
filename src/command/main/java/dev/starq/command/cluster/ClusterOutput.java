package dev.starq.command.cluster;

import dev.starq.Block;
import dev.starq.formats.storage.RawOutput;
import dev.starq.io.internal.block.Folding;
import dev.starq.io.internal.restore.Window;
import java.io.IOException;
import java.io.Serializable;
import java.util.List;
import java.util.function.Function;

/** An array that is ready to be restored into a file, block by block. */
public final class ClusterOutput implements Serializable {
    private static final long serialVersionUID = 1;

    private final Tubes tubes;
    private final Window window;
    private final Folding folding;
    private final RawOutput file;

    ClusterOutput(Tubes tubes, Window window, Folding folding, RawOutput file) {
        this.tubes = tubes;
        this.window = window;
        this.folding = folding;
        this.file = file;
    }

    /** Runs work that writes all blocks. It runs again with a wider type if a valid cell would pass for a missing one. */
    public <T> T written(Function<ClusterOutput, T> work) {
        try {
            return work.apply(this);
        } catch (RawOutput.TooNarrow e) {
            return work.apply(new ClusterOutput(tubes, window, folding, file.widened()));
        }
    }

    public Tubes tubes() {
        return tubes;
    }

    public List<Integer> shape() {
        return folding.shape().sizes();
    }

    /** Returns the length of the file with the numbers. */
    public long bytes() {
        return file.bytes();
    }

    /** Returns the bytes that stand before the numbers. */
    public byte[] prefix() {
        return file.prefix();
    }

    /** Returns the content of the header, for a format that has it in a file of its own. */
    public byte[] header() {
        return file.header();
    }

    /** Writes the part of a block that lies in the window. */
    public void write(Block covering, ClusterFolder.Bytes target) throws IOException {
        Block block = window.cropped(covering);
        file.array().write(folding.origin(block), folding.box(block), file.guarded(target));
    }
}
