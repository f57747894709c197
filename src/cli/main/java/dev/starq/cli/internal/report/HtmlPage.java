package dev.starq.cli.internal.report;

import java.awt.image.BufferedImage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Base64;
import javax.imageio.ImageIO;

/** One HTML file that loads nothing and runs nothing. */
final class HtmlPage {

    /** Draws into a page. */
    interface Drawing {
        void draw() throws IOException;
    }

    private static final String STYLE = """
            body { font: 16px/1.5 system-ui, sans-serif; max-width: 760px; margin: 2em auto; padding: 0 1em; color: #222; background: #fff }
            h1 { font-size: 1.5em; overflow-wrap: anywhere } h2 { font-size: 1.15em; margin: 2em 0 0 } img { width: 100% }
            .row { display: flex; gap: 8px } .row figure { flex: 1; margin: 0 0 8px } figcaption { font-size: 13px }
            .row img { image-rendering: pixelated; max-height: 320px; object-fit: contain; display: block }
            td, th { padding: 0 1em 0 0; text-align: right }
            """;

    private final StringBuilder html = new StringBuilder();

    HtmlPage(String title) {
        append(
                "<!doctype html>\n<html lang=\"en\"><meta charset=\"utf-8\"><meta name=\"viewport\" content=\"width=device-width\">\n");
        append("<title>" + escape(title) + "</title>\n<style>\n" + STYLE + "</style>\n<h1>" + escape(title)
                + "</h1>\n");
    }

    static void withFonts(Drawing charts) throws IOException {
        try {
            charts.draw();
        } catch (UnsatisfiedLinkError | ExceptionInInitializerError | InternalError e) {
            throw new IOException("drawing charts needs fonts; install fontconfig and a font such as DejaVu", e);
        }
    }

    void append(String markup) {
        html.append(markup);
    }

    void section(String heading, String text) {
        append("<h2>" + heading + "</h2>\n<p>" + text + "</p>\n");
    }

    void image(BufferedImage image, String description) throws IOException {
        ByteArrayOutputStream png = new ByteArrayOutputStream();
        ImageIO.write(image, "png", png);
        append("<img alt=\"" + description + "\" src=\"data:image/png;base64,"
                + Base64.getEncoder().encodeToString(png.toByteArray()) + "\">\n");
    }

    String finish() {
        return html + "</html>\n";
    }

    private static String escape(String text) {
        return text.replace("&", "&amp;")
                .replace("<", "&lt;")
                .replace(">", "&gt;")
                .replace("\"", "&quot;");
    }
}
