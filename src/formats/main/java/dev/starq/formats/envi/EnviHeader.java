package dev.starq.formats.envi;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starq.formats.file.BadFileException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;

/** The text of an ENVI header: lines of {@code key = value}, where a value in braces may span lines. */
public final class EnviHeader {

    private EnviHeader() {}

    static boolean matches(String start) {
        // Dropping zero bytes and the byte-order mark reads the first word in any encoding.
        return start.replaceAll("[^\\p{Graph}]", "").toUpperCase(Locale.ROOT).startsWith("ENVI");
    }

    /** Takes UTF-8, UTF-16, and otherwise Latin-1. */
    static String decode(byte[] bytes) {
        if (bytes.length >= 2 && (bytes[0] & bytes[1] & 0xfe) == 0xfe) {
            return new String(bytes, UTF_16);
        }
        if (bytes.length >= 2 && (bytes[0] == 0 || bytes[1] == 0)) {
            return new String(bytes, bytes[0] == 0 ? UTF_16BE : UTF_16LE);
        }
        try {
            return UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
        } catch (CharacterCodingException notUtf8) {
            return new String(bytes, ISO_8859_1);
        }
    }

    /** Keys are in lower case with single spaces. Comments, and keys without a value, are left out. */
    public static Map<String, String> parse(String text) throws BadFileException {
        Map<String, String> fields = new LinkedHashMap<>();
        Iterator<String> lines = text.replace('\u00a0', ' ')
                .replaceAll("[\ufeff\u200b\u001a]", "")
                .lines()
                .iterator();
        while (lines.hasNext()) {
            String line = lines.next().strip();
            int equals = line.indexOf('=');
            if (equals < 0 || line.startsWith(";")) {
                continue;
            }
            String key =
                    line.substring(0, equals).strip().toLowerCase(Locale.ROOT).replaceAll("\\s+", " ");
            StringBuilder value = new StringBuilder(line.substring(equals + 1).strip());
            for (boolean open = value.indexOf("{") == 0 && !line.contains("}"); open; open = !line.contains("}")) {
                if (!lines.hasNext()) {
                    throw new BadFileException("the brace after '" + key + "' is never closed");
                }
                line = lines.next().strip();
                value.append(line.startsWith(";") && !line.contains("}") ? "" : "\n" + line);
            }
            if (!value.isEmpty()) {
                fields.put(key, value.toString());
            }
        }
        return fields;
    }

    public static String format(Map<String, String> fields) {
        StringBuilder text = new StringBuilder("ENVI\n");
        fields.forEach(
                (key, value) -> text.append(key).append(" = ").append(value).append('\n'));
        return text.toString();
    }
}
