package dev.starq.formats.hdf5;

import dev.starq.formats.array.Shape;
import dev.starq.formats.file.BadFileException;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.stream.Stream;

/** The datasets of a file, found by following its links from the root. */
final class Tree {

    /** @param alias whether a soft link leads to it, or another name has come before
     * @param growing whether one of its axes is unlimited */
    record Leaf(String path, long address, Shape shape, Datatype type, boolean alias, boolean growing) {}

    /** Links may lead in circles, and to one group by many ways. */
    private static final int MAX_DEPTH = 64, MAX_SOFT_LINKS = 16, MAX_VISITS = 1 << 20;

    final Map<String, Leaf> leaves = new LinkedHashMap<>();
    final Map<String, Leaf> texts = new HashMap<>();
    final Map<String, String> unread = new LinkedHashMap<>();
    private final HdfFile file;
    private final Set<Long> named = new HashSet<>();
    private final Map<Long, SortedMap<String, Links.Link>> groups = new HashMap<>();
    private int visits;

    private Tree(HdfFile file) {
        this.file = file;
    }

    static Tree of(HdfFile file) throws IOException {
        Tree tree = new Tree(file);
        tree.visitGroup("", List.of(file.root), false);
        return tree;
    }

    private void visitGroup(String prefix, List<Long> ancestors, boolean soft) throws IOException {
        for (Map.Entry<String, Links.Link> member : links(ancestors.getLast()).entrySet()) {
            if (++visits > MAX_VISITS || ancestors.size() > MAX_DEPTH) {
                throw new BadFileException(
                        "it has over " + MAX_VISITS + " links, or groups over " + MAX_DEPTH + " deep");
            }
            String path = prefix + member.getKey();
            try {
                long address = resolve(ancestors.getLast(), member.getValue(), new int[] {MAX_SOFT_LINKS});
                if (!ancestors.contains(address)) {
                    visit(path, address, ancestors, soft || member.getValue() instanceof Links.Soft);
                }
            } catch (BadFileException odd) {
                if (visits > MAX_VISITS) {
                    throw odd;
                }
                unread.put(path, String.valueOf(odd.getMessage()));
            }
        }
    }

    private void visit(String path, long address, List<Long> ancestors, boolean soft) throws IOException {
        ObjectHeader header = ObjectHeader.read(file, address);
        if (!header.has(ObjectHeader.LAYOUT) && !header.has(ObjectHeader.DATASPACE)) {
            visitGroup(
                    path + "/",
                    Stream.concat(ancestors.stream(), Stream.of(address)).toList(),
                    soft);
            return;
        }
        HdfDataset dataset = HdfDataset.of(header);
        if (dataset.type().isNumeric()) {
            leaves.put(
                    path,
                    new Leaf(
                            path,
                            address,
                            dataset.shape(false),
                            dataset.type(),
                            soft || !named.add(address),
                            dataset.space().limits().contains(HdfFile.UNDEFINED)));
        } else if (dataset.type().kind() == Datatype.Kind.TEXT || dataset.type().kind() == Datatype.Kind.HEAP_TEXT) {
            texts.put(path, new Leaf(path, address, dataset.shape(false), dataset.type(), soft, false));
        } else if (dataset.type().kind() == Datatype.Kind.UNREAD
                && dataset.shape(false).extent() > 1) {
            unread.put(path, dataset.type().oddity());
        }
    }

    /** @param allowance how many more soft links may be followed */
    private long resolve(long group, Links.Link link, int[] allowance) throws IOException {
        return switch (link) {
            case Links.Hard(long address) -> address;
            case Links.External(String other) ->
                throw new BadFileException("it is a link into the file " + other + "; name that file instead");
            case Links.Soft(String path) -> {
                long at = path.startsWith("/") ? file.root : group;
                allowance[0]--;
                for (String name : Arrays.stream(path.split("/", -1))
                        .filter(name -> !name.isEmpty() && !name.equals("."))
                        .toList()) {
                    Links.Link next = links(at).get(name);
                    if (next == null || allowance[0] < 0) {
                        throw new BadFileException("it is a link to " + path + ", which does not exist");
                    }
                    at = resolve(at, next, allowance);
                }
                yield at;
            }
        };
    }

    private SortedMap<String, Links.Link> links(long group) throws IOException {
        SortedMap<String, Links.Link> links = groups.get(group);
        if (links == null) {
            links = Links.of(ObjectHeader.read(file, group));
            groups.put(group, links);
        }
        return links;
    }
}
