package dev.starq.formats.storage;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starq.formats.description.Attribute;
import dev.starq.formats.description.Coding;
import dev.starq.formats.description.Description;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;

/** The file {@code NAME.aux.xml}, in which GDAL and GIS programs keep a nodata value that was set later. */
public final class GdalSidecar {
    private static final Pattern NODATA = Pattern.compile("<NoDataValue[^>]*>([^<]*)<");
    private static final int MAX_BYTES = 1 << 24;

    private GdalSidecar() {}

    /** The description of a file, with the nodata values of its sidecar. */
    public static Description apply(Path file, Description description) throws IOException {
        Path sidecar = file.resolveSibling(file.getFileName() + ".aux.xml");
        if (!Files.isRegularFile(sidecar)) {
            return description;
        }
        Coding coding = description.coding();
        try (InputStream in = Files.newInputStream(sidecar)) {
            for (String value : NODATA.matcher(new String(in.readNBytes(MAX_BYTES), UTF_8))
                    .results()
                    .map(found -> found.group(1))
                    .distinct()
                    .toList()) {
                coding = coding.withNodata(Attribute.parse(value), description.type(), true);
            }
        }
        return description.with(coding);
    }
}
