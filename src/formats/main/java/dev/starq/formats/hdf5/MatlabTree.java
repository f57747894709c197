package dev.starq.formats.hdf5;

import dev.starq.formats.array.NumberType;
import dev.starq.formats.description.Attribute;
import dev.starq.formats.description.Description;
import dev.starq.formats.storage.Contents;
import dev.starq.formats.storage.Variable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The arrays of a MAT file of version 7.3, under the names that MATLAB would index them by. */
final class MatlabTree {

    private static final int MAX_DEPTH = 16, MAX_VISITS = 1 << 17;

    private final HdfFile file;
    private final List<Contents.Entry> entries = new ArrayList<>();
    private final Map<String, String> unread = new LinkedHashMap<>();
    private int visits;

    private MatlabTree(HdfFile file) {
        this.file = file;
    }

    static Contents list(HdfFile file) throws IOException {
        MatlabTree tree = new MatlabTree(file);
        tree.visitFields("", ObjectHeader.read(file, file.root), 0);
        return new Contents("MAT v7.3", tree.entries, List.of(file.path), tree.unread);
    }

    private void visitFields(String owner, ObjectHeader group, int depth) throws IOException {
        for (Map.Entry<String, Links.Link> member : Links.of(group).entrySet()) {
            // Names with this mark hold what cells and objects refer to.
            if (member.getValue() instanceof Links.Hard(long address)
                    && !member.getKey().startsWith("#")) {
                visit(owner.isEmpty() ? member.getKey() : owner + "." + member.getKey(), address, depth);
            }
        }
    }

    private void visit(String name, long address, int depth) throws IOException {
        if (depth > MAX_DEPTH || ++visits > MAX_VISITS) {
            unread.putIfAbsent(name.replaceFirst("\\W.*", ""), "it is nested too deeply, or has too many parts");
            return;
        }
        ObjectHeader header = ObjectHeader.read(file, address);
        Map<String, Attribute> attributes = Attributes.of(header);
        String kind = Attribute.text(attributes, "MATLAB_class");
        if (attributes.containsKey("MATLAB_sparse") || attributes.containsKey("MATLAB_object_decode")) {
            unread.put(
                    name,
                    attributes.containsKey("MATLAB_sparse") ? "it is sparse" : "it is an object of the class " + kind);
        } else if (!header.has(ObjectHeader.LAYOUT)) {
            visitFields(name, header, depth + 1);
        } else if (!kind.equals("char") && !attributes.containsKey("MATLAB_empty")) {
            visitDataset(name, address, HdfDataset.of(header), kind, depth);
        }
    }

    private void visitDataset(String name, long address, HdfDataset dataset, String kind, int depth)
            throws IOException {
        Datatype stored = dataset.type();
        Description description = new Description(
                name,
                dataset.shape(true),
                kind.equals("logical") && stored.bytes() == 1 ? NumberType.BOOL : stored.type());
        if (stored.isNumeric()) {
            Path path = file.path;
            entries.add(new Contents.Entry(
                    name, description.shape(), description.type(), depth > 0, () -> open(path, address, description)));
        } else if (stored.kind() == Datatype.Kind.REFERENCE) {
            double[] addresses = new Variable(
                            new Description(name, dataset.shape(false), stored.part()),
                            dataset.array(dataset.layout().chunks(), stored.part(), false))
                    .values();
            // References without a class are one field of all elements of a structure.
            int dot = Math.max(0, name.lastIndexOf('.'));
            for (int i = 0; i < addresses.length && visits <= MAX_VISITS; i++) {
                visit(
                        kind.isEmpty()
                                ? name.substring(0, dot) + "(" + (i + 1) + ")" + name.substring(dot)
                                : name + "{" + (i + 1) + "}",
                        (long) addresses[i],
                        depth + 1);
            }
        }
    }

    private static Variable open(Path path, long address, Description description) throws IOException {
        try (HdfFile file = HdfFile.open(path)) {
            HdfDataset dataset = HdfDataset.of(ObjectHeader.read(file, address));
            return new Variable(
                    description,
                    dataset.array(
                            dataset.layout().chunks(),
                            description.type().isComplex() ? dataset.type().part() : description.type(),
                            true));
        }
    }
}
