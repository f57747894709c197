package dev.starq.io.internal.local;

import dev.starq.formats.OpenVariable;
import dev.starq.formats.array.Grid;
import dev.starq.formats.array.ModeOrder;
import dev.starq.formats.array.NumberType;
import dev.starq.formats.array.Shape;
import dev.starq.formats.description.Description;
import dev.starq.formats.file.ByteAccess;
import dev.starq.formats.storage.RawArray;
import dev.starq.io.Decompression;
import dev.starq.io.internal.block.Folding;
import dev.starq.io.internal.block.Tiling;
import dev.starq.io.internal.output.AtomicFile;
import dev.starq.io.internal.output.OutputFile;
import dev.starq.io.internal.restore.Restoration;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Writes an array of one file into another. */
public record LocalConversion(Resources resources) {

    public Written convert(OpenVariable input, int axis, Path output, Decompression.Dtype dtype) throws IOException {
        OutputFile file = OutputFile.of(output);
        AtomicFile.refuseOverwriting(input.files(), file.files());
        Description source = input.description();
        NumberType type = Restoration.type(dtype, source, file.packs());
        Store store = new Store(MemoryPlan.roomForFactors(resources.budget()), resources.spillFolder());
        List<String> warnings = new ArrayList<>(input.variable().warnings());
        if (file.isRaw()) {
            Description written = file.describe(source, type);
            warnings.addAll(file.writeRaw(written, (array, out) -> copy(input, axis, store, written, array, out)));
        } else {
            try (Arena arena = store.arena()) {
                warnings.addAll(
                        file.write(source, ModeOrder.of(source.shape(), axis), type, () -> input.read(axis, arena)));
            }
        }
        return new Written(source.shape().sizes(), warnings);
    }

    private void copy(OpenVariable input, int axis, Store store, Description written, RawArray array, ByteAccess out)
            throws IOException {
        Folding folding = new Folding(written.shape(), axis);
        Shape folded = Grid.folded(written.shape(), axis);
        Tiling tiling = Tiling.of(folded.size(0), folded.size(1), folded.size(2), folding.isByRows(array.raster()));
        MemoryPlan plan = MemoryPlan.forRestoration(tiling, folded.size(2), resources.budget(), resources.threads());
        try (FileBlocks source = FileBlocks.open(input, axis, store, resources.execution())) {
            new LocalTensor(source, written.type().inMemory(), folded.size(2), plan, store, resources.execution())
                    .forEach("converting", block -> {
                        written.coding()
                                .encode(
                                        block.tensor(),
                                        input.description().coding().marker(),
                                        written.type());
                        array.write(folding.origin(block), folding.box(block), out);
                    });
        }
    }
}
