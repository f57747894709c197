package dev.starq.io;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starq.formats.description.Dataset;
import dev.starq.io.internal.output.OutputFile;
import dev.starq.io.local.LocalArchives;
import dev.starq.testkit.Shared;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Real data against the smallest file of five other compressors. */
class WaveletSizesTest {

    /** The peers write bare streams, so each is held against the archive's own, without the ZIP around it. */
    @Test
    void noStreamIsLargerThanTheBestPeers(@TempDir Path folder) throws IOException {
        List<Map<String, String>> rows = Shared.table("reference/bytes.csv");
        double logarithms = 0;
        for (Map<String, String> row : rows) {
            Dataset data = SampleData.read(Shared.file("data/" + row.get("file")));
            Path input = folder.resolve("in.npy");
            OutputFile.of(input).write(data, data.description().type());
            DoubleSummaryStatistics range =
                    Arrays.stream(data.tensor().toDoubleArray()).summaryStatistics();
            double value = Double.parseDouble(row.get("value")), peer = Double.parseDouble(row.get("peer_bytes"));
            Compression how = row.get("target").equals("error")
                    ? Compression.wavelet(value)
                    : Compression.bounded(value * (range.getMax() - range.getMin()));

            ArchiveInfo info = LocalArchives.of().compress(input, folder.resolve("a.starq"), how);

            assertThat(how.maxError().isPresent() ? info.maxError().orElseThrow() : info.relativeError())
                    .isLessThanOrEqualTo(how.maxError().orElse(value));
            try (ZipFile zip = new ZipFile(folder.resolve("a.starq").toFile())) {
                assertThat((double) zip.getEntry("wavelet").getSize())
                        .as("%s", row)
                        .isLessThanOrEqualTo(peer);
            }
            logarithms += Math.log((double) info.bytes() / peer);
        }
        assertThat(Math.exp(logarithms / rows.size())).isLessThan(0.73);
    }
}
