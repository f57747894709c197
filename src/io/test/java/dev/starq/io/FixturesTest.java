package dev.starq.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.starq.formats.description.Dataset;
import dev.starq.formats.description.Description;
import dev.starq.io.local.LocalArchives;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Archives of generated data that released versions wrote, in every encoding. They must open for ever, so never change
 * or remove one. Beside each is what the NumPy reader of the manual made of it.
 */
class FixturesTest {

    @ParameterizedTest
    @CsvSource({
        "v2/normalised, data, quantised, float32, 2",
        "v2/complex-normalised, dct, float32, complex64, 0",
        "v2/axes, 'data,dct', quantised, float64, 0",
        "v2/packed, data, quantised, int16, 1",
        "v2/masked, data, quantised, uint8, 6",
        "v1/data-auto, data, quantised, uint8, 0",
        "v1/dft-auto, dft, quantised, uint8, 0",
        "v1/dct-float32, dct, float32, uint8, 0",
        "v1/haar-float64, haar, float64, uint8, 0",
        "v1/complex-auto, data, quantised, complex128, 0",
        "v1/complex-float32, dft, float32, complex128, 0",
        "v1/complex-float64, random, float64, complex128, 0",
        "v1/four-axes, identity, quantised, float32, 0",
        "v1/invertible, invertible, quantised, float64, 0",
        "v1/four-planes, data, quantised, float64, 0",
        "v1/long-tubes, dct, quantised, int16, 0",
        "v1/missing, data, quantised, float32, 3",
        "v1/zero, data, float64, uint8, 0"
    })
    void everyVersionStillOpens(
            String name, String transform, String precision, String dtype, long missing, @TempDir Path folder)
            throws IOException {
        Path archive = Path.of("test/resources", name + ".starq"), back = folder.resolve("back.npy");
        Dataset expected = SampleData.read(Path.of("test/resources", name + ".npy"));

        ArchiveInfo info = LocalArchives.of().describe(archive);
        LocalArchives.of().decompress(archive, back, Decompression.whole());

        assertThat(List.of(info.transformName(), info.precision(), info.dtype()))
                .containsExactly(transform, precision, dtype);
        assertThat(info.missingCells()).isEqualTo(missing);
        assertThat(info.shape()).isEqualTo(expected.description().shape().sizes());
        assertThat(SampleData.marked(SampleData.values(back)))
                .containsExactly(SampleData.marked(expected.tensor().toDoubleArray()), within(1e-10));
    }

    @Test
    void version2KeepsThePackingAndTheCoordinates(@TempDir Path folder) throws IOException {
        Path back = folder.resolve("back.nc");
        LocalArchives.of()
                .decompress(
                        Path.of("test/resources/v2/packed.starq"),
                        back,
                        Decompression.whole().withDtype(Decompression.Dtype.SOURCE));
        Description description = SampleData.read(back).description();

        assertThat(List.of(
                        description.coding().scale(),
                        description.coding().offset(),
                        description.coding().nodata()))
                .containsExactly(0.25, 270.0, -999.0);
        assertThat(description.metadata().annotations().dimensions()).containsExactly("time", "lat", "lon");
        assertThat(description
                        .metadata()
                        .annotations()
                        .companion("lat")
                        .orElseThrow()
                        .values())
                .startsWith(50, 49);
    }

    @Test
    void version1KeepsTheSceneOfAnEnviFile(@TempDir Path folder) throws IOException {
        Path back = folder.resolve("back.hdr");

        LocalArchives.of().decompress(Path.of("test/resources/v1/missing.starq"), back, Decompression.whole());

        assertThat(SampleData.read(back).description().envi())
                .containsEntry("wavelength", "{400, 500, 600, 700}")
                .containsEntry("data ignore value", "-9999");
    }
}
