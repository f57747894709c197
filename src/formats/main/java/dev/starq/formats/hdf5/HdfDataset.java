package dev.starq.formats.hdf5;

import dev.starq.formats.array.NumberType;
import dev.starq.formats.array.Raster;
import dev.starq.formats.array.Shape;
import dev.starq.formats.storage.ChunkedArray;
import java.io.IOException;

/** A dataset of an open file. */
record HdfDataset(ObjectHeader header, Dataspace space, Datatype type) {

    static HdfDataset of(ObjectHeader header) throws IOException {
        return new HdfDataset(
                header,
                Dataspace.read(header.one(ObjectHeader.DATASPACE)),
                Datatype.read(header.one(ObjectHeader.DATATYPE)));
    }

    /** Opens a leaf in the shape that the listing gives it. */
    static HdfDataset of(HdfFile file, Tree.Leaf leaf) throws IOException {
        HdfDataset stored = of(ObjectHeader.read(file, leaf.address()));
        return new HdfDataset(stored.header, new Dataspace(leaf.shape(), stored.space.limits()), stored.type);
    }

    DataLayout layout() {
        return new DataLayout(header, space, type.bytes());
    }

    /**
     * Returns the numbers, which can be read after the file is closed.
     *
     * @param part the type to take them as
     * @param reversed whether the first axis is the fastest, as in MATLAB
     */
    ChunkedArray array(ChunkTable chunks, NumberType part, boolean reversed) {
        return new ChunkedArray(
                header.file.path,
                shape(reversed),
                Raster.of(
                        reversed ? new Shape(chunks.chunk.sizes().reversed()) : chunks.chunk,
                        part,
                        type.order(),
                        reversed),
                type.parts(),
                chunks);
    }

    Shape shape(boolean reversed) {
        return reversed ? new Shape(space.shape().sizes().reversed()) : space.shape();
    }
}
