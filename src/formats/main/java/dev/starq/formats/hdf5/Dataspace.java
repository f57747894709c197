package dev.starq.formats.hdf5;

import dev.starq.formats.array.Shape;
import dev.starq.formats.file.BadFileException;
import java.util.Arrays;
import java.util.List;

/**
 * The sizes of a dataset or an attribute, slowest first.
 *
 * @param limits how far each may grow, or {@link HdfFile#UNDEFINED}
 */
record Dataspace(Shape shape, List<Long> limits) {

    private static final int NULL_SPACE = 2;

    static Dataspace read(Cursor in) throws BadFileException {
        int version = in.u8(), axes = in.u8(), flags = in.u8();
        if (in.u8() == NULL_SPACE && version > 1) {
            return new Dataspace(Shape.of(0), List.of(0L));
        }
        in.skip(version == 1 ? 4 : 0);
        long[] sizes = new long[axes], limits = new long[axes];
        Arrays.setAll(sizes, _ -> in.length());
        for (int axis = 0; axis < axes; axis++) {
            limits[axis] = (flags & 1) == 0 ? sizes[axis] : in.length();
            if (limits[axis] != HdfFile.UNDEFINED && limits[axis] < sizes[axis]) {
                throw HdfFile.damaged("a dataset is larger than its own limit");
            }
        }
        return new Dataspace(Shape.claimed(sizes), Arrays.stream(limits).boxed().toList());
    }
}
