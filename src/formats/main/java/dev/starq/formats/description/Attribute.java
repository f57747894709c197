package dev.starq.formats.description;

import dev.starq.formats.array.NumberType;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A named value beside an array: text, or some numbers.
 *
 * @param type null for text
 */
public record Attribute(@Nullable NumberType type, List<Double> numbers, String text) implements Serializable {
    public static Attribute of(String text) {
        return new Attribute(null, List.of(), text);
    }

    public static Attribute of(NumberType type, double... numbers) {
        return new Attribute(type, Arrays.stream(numbers).boxed().toList(), "");
    }

    public double[] toArray() {
        return numbers.stream().mapToDouble(Double::doubleValue).toArray();
    }

    /** Returns the text of a name; empty if it is absent. */
    public static String text(Map<String, Attribute> attributes, String name) {
        Attribute found = attributes.get(name);
        return found == null ? "" : found.text;
    }

    /** Returns the numbers of a name; none if it is absent. */
    public static double[] numbers(Map<String, Attribute> attributes, String name) {
        Attribute found = attributes.get(name);
        return found == null ? new double[0] : found.toArray();
    }

    /** Spells a number as headers do, with the fewest digits that give it back. */
    public static String spell(double number) {
        if (!Double.isFinite(number)) {
            return Double.isNaN(number) ? "nan" : number > 0 ? "inf" : "-inf";
        }
        return number == Math.rint(number) && Math.abs(number) < 1e18
                ? Long.toString((long) number)
                : Double.toString(number);
    }

    /** Spells a number of a type. Integers have all their digits, since GDAL stops reading one at a point. */
    public static String spell(double number, NumberType type) {
        if (type.hasNan() || !Double.isFinite(number)) {
            return spell(number);
        }
        return type.isUnsigned() && number >= 0x1p63
                ? Long.toUnsignedString((long) (number - 0x1p63) | Long.MIN_VALUE)
                : Long.toString((long) number);
    }

    /** Returns the number that a header spells, or NaN if it is none. */
    public static double parse(String text) {
        String word = text.replaceFirst("(?s);.*", "").replaceAll("[{}\"]", "").strip();
        try {
            return Double.parseDouble(word.replaceFirst("(?i)^([-+]?)(inf(inity)?|1\\.#inf0*)$", "$1Infinity"));
        } catch (NumberFormatException notANumber) {
            return Double.NaN;
        }
    }
}
