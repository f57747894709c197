package dev.starq.formats.description;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.starq.Tensor;
import dev.starq.formats.array.NumberType;
import dev.starq.formats.array.Shape;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;

class DescriptionProperties {
    @Property(seed = "1", shrinking = ShrinkingMode.OFF)
    void anyGridSurvivesTheFieldsOfEnvi(@ForAll long seed) {
        Random random = new Random(seed);
        double angle = random.nextInt(3) == 0 ? random.nextDouble(-3, 3) : 0, shear = random.nextInt(4) == 0 ? 3 : 0;
        double cos = 30 * Math.cos(angle),
                sin = 30 * Math.sin(angle),
                south = angle == 0 && random.nextBoolean() ? -1 : 1;
        double[] grid = {random.nextInt(900_000), cos, sin + shear, random.nextInt(9_000_000), sin, -south * cos};
        int code = List.of(32633, 32733, 4647, 3035).get(random.nextInt(4));
        Georeference back = Georeference.of(Georeference.ofGrid(grid)
                        .orElseThrow()
                        .in(code, "", false)
                        .fields())
                .orElseThrow();
        assertThat(back.numbers().stream().mapToDouble(Double::parseDouble).toArray())
                .containsExactly(grid, within(1e-9));
        assertThat(back.epsg()).isEqualTo(code);
        assertThat(back.geographic()).isFalse();
    }

    @Property(seed = "2", shrinking = ShrinkingMode.OFF)
    void aValidCellIsNeverStoredAsTheNodataValue(@ForAll long seed) {
        Random random = new Random(seed);
        int nodata = random.nextInt(-100, 100);
        double[] cells = random.doubles(50, nodata - 2, nodata + 2).toArray();
        Tensor a = Tensor.wrap(cells.clone(), 50, 1, 1);
        Coding.PLAIN.withNodata(nodata, NumberType.INT16, false).encode(a, Double.NaN, NumberType.INT16);
        assertThat(a.toDoubleArray()).doesNotContain(nodata).containsExactly(cells, within(1.0));
    }

    @Example
    void aWarningNamesWhatWasSeenAndNotKept() {
        Set<Meaning> seen = Meaning.in(new Description(
                "", Shape.of(2, 2, 2), NumberType.INT16, Map.of("wavelength", "{1, 2}", Metadata.GAINS, "{1, 0.5}")));
        assertThat(Meaning.lost("it", seen, Set.of(Meaning.WAVELENGTHS)))
                .containsExactly("it does not keep the gains (scale and offset)");
        assertThat(Meaning.lost("it", seen, seen)).isEmpty();
    }
}
