package dev.starq.io.internal.format;

import dev.starq.io.FormatException;
import dev.starq.io.internal.array.Description;
import dev.starq.io.internal.array.Grid;
import dev.starq.io.internal.array.Limits;
import dev.starq.io.internal.array.NumberType;
import dev.starq.io.internal.array.Raster;
import dev.starq.io.internal.array.Shape;
import io.jhdf.HdfFile;
import io.jhdf.api.Attribute;
import io.jhdf.api.Dataset;
import io.jhdf.api.Group;
import io.jhdf.api.Node;
import io.jhdf.api.dataset.ContiguousDataset;
import io.jhdf.object.datatype.CompoundDataType;
import io.jhdf.object.datatype.DataType;
import io.jhdf.object.datatype.FixedPoint;
import io.jhdf.object.datatype.FloatingPoint;
import java.io.IOException;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.LongToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** Lists the numeric datasets of an HDF5 file, through jHDF. MAT v7.3 is HDF5 with the axes reversed. */
final class Hdf5 {

    private static final Set<List<String>> COMPLEX_MEMBERS = Set.of(List.of("r", "i"), List.of("real", "imag"));

    private final Path file;
    private final boolean matlab;
    private final List<Variable> variables = new ArrayList<>();
    private final Set<Long> visited = new HashSet<>();

    private Hdf5(Path file, boolean matlab) {
        this.file = file;
        this.matlab = matlab;
    }

    static boolean matches(byte[] start) {
        return start.length >= 4 && start[0] == (byte) 0x89 && start[1] == 'H' && start[2] == 'D' && start[3] == 'F';
    }

    static List<Variable> list(Path file, boolean matlab) throws IOException {
        Hdf5 reader = new Hdf5(file, matlab);
        try (HdfFile hdf = new HdfFile(file)) {
            reader.visit(hdf);
            return reader.variables;
        } catch (RuntimeException e) {
            throw damaged(e);
        }
    }

    private void visit(Group group) throws IOException {
        for (Node node : group) {
            // Links may lead into other files, or in circles.
            if (node.isLink() || (matlab && node.getName().startsWith("#"))) {
                continue;
            }
            if (node instanceof Group inner && !matlab && visited.add(inner.getAddress())) {
                visit(inner);
            } else if (node instanceof Dataset dataset) {
                add(dataset);
            }
        }
    }

    private void add(Dataset dataset) throws IOException {
        Attribute kind = dataset.getAttribute("MATLAB_class");
        String matlabClass = kind == null ? "" : String.valueOf(kind.getData());
        NumberType type = matlabClass.equals("logical") ? NumberType.BOOL : typeOf(dataset.getDataType());
        if (type == null
                || matlabClass.equals("char")
                || dataset.getAttribute("MATLAB_empty") != null
                || dataset.getAttribute("MATLAB_object_decode") != null) {
            return;
        }
        List<Integer> sizes = Shape.claimed(
                        Arrays.stream(dataset.getDimensions()).asLongStream().toArray())
                .sizes();
        Raster raster =
                Raster.of(new Shape(matlab ? sizes.reversed() : sizes), type.real(), ByteOrder.nativeOrder(), matlab);
        if (dataset instanceof ContiguousDataset) {
            raster.requireBytes(Files.size(file), "the file");
        }
        String path = dataset.getPath();
        variables.add(new Variable(
                new Description(path.substring(1), raster.shape(), type), target -> load(path, raster, type, target)));
    }

    private void load(String path, Raster raster, NumberType type, Variable.Target target) throws IOException {
        // jHDF holds the stored bytes and the decoded numbers, which may be four times as wide, on the heap.
        Limits.requireHeap(
                "the dataset " + path, (double) raster.shape().count() * (type.bytes() + Math.max(4, type.bytes())));
        try (HdfFile hdf = new HdfFile(file)) {
            Dataset dataset = hdf.getDatasetByPath(path);
            Object data = dataset.getDataFlat();
            Grid grid = target.allocate();
            for (int part = 0; part < type.parts(); part++) {
                Object numbers = data instanceof Map<?, ?> members
                        ? members.get(memberNames(dataset.getDataType()).get(part))
                        : data;
                raster.fill(grid.part(part), reader(Objects.requireNonNull(numbers)));
            }
        } catch (RuntimeException e) {
            throw damaged(e);
        }
    }

    private static LongToDoubleFunction reader(Object numbers) {
        return switch (numbers) {
            case double[] array -> i -> array[(int) i];
            case float[] array -> i -> array[(int) i];
            case long[] array -> i -> (double) array[(int) i];
            case int[] array -> i -> array[(int) i];
            case short[] array -> i -> array[(int) i];
            case byte[] array -> i -> array[(int) i];
            case Number[] array -> i -> array[(int) i].doubleValue();
            default ->
                throw new IllegalArgumentException(
                        "numbers of " + numbers.getClass().getSimpleName() + " cannot be read");
        };
    }

    private static @Nullable NumberType typeOf(DataType type) {
        if (type instanceof CompoundDataType compound && COMPLEX_MEMBERS.contains(memberNames(type))) {
            NumberType part = typeOf(compound.getMembers().getFirst().getDataType());
            return part == null ? null : part.complex();
        }
        String kind = type instanceof FixedPoint whole
                ? whole.isSigned() ? "i" : "u"
                : type instanceof FloatingPoint ? "f" : "?";
        return Arrays.stream(NumberType.values())
                .filter(known -> known.code().equals(kind + type.getSize()))
                .findFirst()
                .orElse(null);
    }

    private static List<String> memberNames(DataType compound) {
        return ((CompoundDataType) compound)
                .getMembers().stream()
                        .map(CompoundDataType.CompoundDataMember::getName)
                        .toList();
    }

    private static FormatException damaged(RuntimeException e) {
        return new FormatException(
                "the HDF5 data is damaged, or uses a feature that cannot be read: " + e.getMessage(), e);
    }
}
