package dev.starq.formats.video;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starq.formats.file.BadFileException;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Runs ffmpeg on the first video stream of a local file. */
final class Ffmpeg {
    /** Plain containers only: a playlist could name other files or hosts. */
    private static final String CONTAINERS = "mov,avi,matroska,mpeg,mpegts,mpegvideo,flv,asf,ogg,yuv4mpegpipe,gif";

    /** ffmpeg says these things of a damaged file, and may still end with status 0. */
    private static final Pattern DAMAGE = Pattern.compile(
            "(?im)^.*\\[(error|fatal)].*(premature|partial file|truncat|corrupt|invalid data|error while decoding|damaged|read error).*$");

    interface Reader<T> {
        T read(InputStream output) throws IOException;
    }

    /** @param log all that ffmpeg said, with its report of progress */
    record Run<T>(T result, String log) {}

    private Ffmpeg() {}

    static <T> Run<T> run(Path file, List<String> output, Reader<T> reader) throws IOException {
        List<String> command = new ArrayList<>(List.of(
                "ffmpeg",
                "-nostdin",
                "-hide_banner",
                "-nostats",
                "-v",
                "level+info",
                "-xerror",
                "-progress",
                "pipe:2"));
        command.addAll(List.of(
                "-protocol_whitelist",
                "file",
                "-format_whitelist",
                CONTAINERS,
                "-i",
                "file:" + file.toAbsolutePath(),
                "-map",
                "0:v:0"));
        command.addAll(output);
        command.add("-");
        Path log = Files.createTempFile("starq", ".log");
        Process process = null;
        try {
            process = start(new ProcessBuilder(command).redirectError(log.toFile()));
            T result = reader.read(process.getInputStream());
            int status = process.waitFor();
            String said = new String(Files.readAllBytes(log), UTF_8);
            Matcher damage = DAMAGE.matcher(said);
            if (damage.find() || status != 0) {
                String line = damage.find(0)
                        ? damage.group()
                        : said.lines()
                                .filter(each -> each.contains("[error]") || each.contains("[fatal]"))
                                .findFirst()
                                .orElse("status " + status);
                throw new BadFileException("ffmpeg cannot decode it, so it may be truncated or damaged: "
                        + line.replaceFirst(".*\\[(error|fatal)] ", ""));
            }
            return new Run<>(result, said);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException("interrupted");
        } finally {
            if (process != null) {
                process.destroyForcibly();
            }
            Files.delete(log);
        }
    }

    private static Process start(ProcessBuilder ffmpeg) throws BadFileException {
        try {
            return ffmpeg.start();
        } catch (IOException e) {
            throw new BadFileException("reading video needs ffmpeg, which is not on the PATH; install it", e);
        }
    }
}
