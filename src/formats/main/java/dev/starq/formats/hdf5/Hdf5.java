package dev.starq.formats.hdf5;

import dev.starq.formats.cf.Conventions;
import dev.starq.formats.cf.Field;
import dev.starq.formats.cf.Scene;
import dev.starq.formats.description.Attribute;
import dev.starq.formats.file.BadFileException;
import dev.starq.formats.file.FileBytes;
import dev.starq.formats.storage.Contents;
import dev.starq.formats.storage.Probe;
import dev.starq.formats.storage.Variable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** The numeric datasets of an HDF5 file. NetCDF-4 is such a file, with conventions for its attributes. */
public final class Hdf5 {

    static final String DIMENSION_LIST = "DIMENSION_LIST", LABELS = "DIMENSION_LABELS";

    /** The attributes with which the libraries keep their books. */
    private static final Pattern INTERNAL =
            Pattern.compile("DIMENSION_(LIST|LABELS)|REFERENCE_LIST|CLASS|NAME|_Netcdf4\\w+|_NCProperties|_nc3_strict");

    private static final Pattern NETCDF_MARK = Pattern.compile("_Netcdf4\\w+|_NCProperties|_nc3_strict");

    /** NetCDF puts this before the name of a variable that shares it with a dimension. */
    private static final String NO_COORDINATE = "_nc4_non_coord_";

    private final Probe probe;
    private final Map<String, Tree.Leaf> leaves, texts;

    private Hdf5(Probe probe, Tree tree) {
        this.probe = probe;
        leaves = tree.leaves;
        texts = tree.texts;
    }

    public static Optional<Contents> open(Probe probe) throws IOException {
        if (!probe.start().startsWith(HdfFile.SIGNATURE.substring(0, 4)) && !hasUserBlock(probe)) {
            return Optional.empty();
        }
        try (HdfFile file = HdfFile.open(probe.path())) {
            Tree tree = Tree.of(file);
            if (tree.leaves.values().stream().anyMatch(Tree.Leaf::growing)
                    && isNetCdf(probe, Attributes.of(ObjectHeader.read(file, file.root)))) {
                Records.extend(file, tree.leaves);
            }
            Hdf5 reader = new Hdf5(probe, tree);
            List<Contents.Entry> entries = new ArrayList<>();
            for (Tree.Leaf leaf : tree.leaves.values()) {
                if (!isBareDimension(file, leaf)) {
                    entries.add(new Contents.Entry(
                            leaf.path().replace(NO_COORDINATE, ""),
                            leaf.shape(),
                            leaf.type().type(),
                            leaf.alias() || leaf.type().kind() == Datatype.Kind.LABEL,
                            () -> reader.variable(leaf)));
                }
            }
            return Optional.of(new Contents("HDF5", entries, List.of(probe.path()), tree.unread));
        }
    }

    public static Contents ofMatlab(Path path) throws IOException {
        try (HdfFile file = HdfFile.open(path)) {
            return MatlabTree.list(file);
        }
    }

    private static boolean isNetCdf(Probe probe, Map<String, Attribute> attributes) {
        return probe.endsWith("nc4?") || attributes.keySet().stream().anyMatch(NETCDF_MARK.asMatchPredicate());
    }

    private static boolean hasUserBlock(Probe probe) throws IOException {
        if (!probe.endsWith("h5|hdf5?|he5|nc4?|nxs")) {
            return false;
        }
        try (FileChannel channel = FileChannel.open(probe.path())) {
            return !probe.start().startsWith("CDF")
                    && HdfFile.superblock(FileBytes.of(channel)).isPresent();
        }
    }

    /** NetCDF keeps a dimension without coordinates as an unwritten dataset. */
    private static boolean isBareDimension(HdfFile file, Tree.Leaf leaf) throws IOException {
        try {
            return leaf.shape().axes() == 1
                    && Attribute.text(Attributes.of(ObjectHeader.read(file, leaf.address())), "NAME")
                            .startsWith("This is a netCDF dimension");
        } catch (BadFileException saidIfItIsChosen) {
            return false;
        }
    }

    private Variable variable(Tree.Leaf leaf) throws IOException {
        try (HdfFile file = HdfFile.open(probe.path())) {
            HdfDataset dataset = HdfDataset.of(file, leaf);
            Map<String, Attribute> own = Attributes.of(dataset.header()),
                    globals = Attributes.of(ObjectHeader.read(file, file.root));
            ChunkTable chunks = dataset.layout().chunks();
            boolean netCdf = isNetCdf(probe, own) || isNetCdf(probe, globals);
            Field field = field(leaf, dataset, own, chunks);
            Variable variable = netCdf
                    ? Conventions.ofNetCdf(field, chunks.fill().length > 0)
                    : Conventions.ofHdf5(field, unwritten(dataset.type(), chunks));
            return Scene.describe(variable, field, visible(globals), name -> neighbour(file, leaf, name));
        }
    }

    /** Returns the fill value, if it stands in chunks that were never written. Zero is no mark: sparse arrays mean it. */
    private static double unwritten(Datatype type, ChunkTable chunks) {
        double[] fill = type.part().decode(ByteBuffer.wrap(chunks.fill()).order(type.order()));
        return fill.length == 1 && fill[0] != 0 && type.kind() == Datatype.Kind.NUMBER && chunks.hasUnwritten()
                ? fill[0]
                : Double.NaN;
    }

    /** A name is sought in the variable's group, and then in those above it. */
    private Optional<Field> neighbour(HdfFile file, Tree.Leaf of, String name) throws IOException {
        for (String group = of.path(); ; ) {
            group = group.substring(0, Math.max(0, group.lastIndexOf('/')));
            String path = group.isEmpty() ? name : group + "/" + name;
            Tree.Leaf leaf = leaves.get(path), text = texts.get(path);
            if (text != null) {
                return Optional.of(Field.ofText(
                        path, text.shape(), visible(Attributes.of(ObjectHeader.read(file, text.address())))));
            }
            if (leaf != null && !isBareDimension(file, leaf)) {
                HdfDataset dataset = HdfDataset.of(file, leaf);
                return Optional.of(field(
                        leaf,
                        dataset,
                        Attributes.of(dataset.header()),
                        dataset.layout().chunks()));
            }
            if (group.isEmpty()) {
                return Optional.empty();
            }
        }
    }

    private Field field(Tree.Leaf leaf, HdfDataset dataset, Map<String, Attribute> attributes, ChunkTable chunks) {
        return new Field(
                leaf.path().replace(NO_COORDINATE, ""),
                leaf.shape(),
                leaf.type().type(),
                dimensions(leaf, attributes),
                visible(attributes),
                type -> dataset.array(chunks, type.isComplex() ? leaf.type().part() : type, false));
    }

    /** Returns the names of the scales that are attached to the axes, or else their labels. None if no axis has either. */
    private List<String> dimensions(Tree.Leaf leaf, Map<String, Attribute> attributes) {
        if (leaf.shape().axes() == 1 && Attribute.text(attributes, "CLASS").equals("DIMENSION_SCALE")) {
            return List.of(lastName(leaf.path()));
        }
        double[] scales = Attribute.numbers(attributes, DIMENSION_LIST);
        String[] labels = Attribute.text(attributes, LABELS).split("\n", -1);
        if (!attributes.containsKey(DIMENSION_LIST) && !attributes.containsKey(LABELS)) {
            return List.of();
        }
        return IntStream.range(0, leaf.shape().axes())
                .mapToObj(axis -> leaves.values().stream()
                        .filter(scale ->
                                axis < scales.length && scale.address() == (long) scales[axis] && !scale.alias())
                        .map(scale -> lastName(scale.path()))
                        .findFirst()
                        .orElse(axis < labels.length && !labels[axis].isEmpty() ? labels[axis] : "dim_" + axis))
                .toList();
    }

    private static String lastName(String path) {
        return path.substring(path.lastIndexOf('/') + 1);
    }

    private static Map<String, Attribute> visible(Map<String, Attribute> attributes) {
        Map<String, Attribute> visible = new LinkedHashMap<>(attributes);
        visible.keySet().removeIf(INTERNAL.asMatchPredicate());
        return visible;
    }
}
