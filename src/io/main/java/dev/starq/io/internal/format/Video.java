package dev.starq.io.internal.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starq.io.FormatException;
import dev.starq.io.internal.array.Description;
import dev.starq.io.internal.array.Limits;
import dev.starq.io.internal.array.NumberType;
import dev.starq.io.internal.array.Raster;
import dev.starq.io.internal.array.Shape;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The grey frames of a video, through ffmpeg. It runs twice, to count and to read, so nothing is spilled to disk. */
final class Video {

    private static final Pattern NAME =
            Pattern.compile("(?is).*\\.(mp4|m4v|mov|avi|mkv|webm|mpe?g|ts|flv|wmv|ogv|y4m|gif)");

    /** Plain containers only: a playlist could name other files or hosts. */
    private static final String CONTAINERS = "mov,avi,matroska,mpeg,mpegts,mpegvideo,flv,asf,ogg,yuv4mpegpipe,gif";

    private static final Pattern SIZE = Pattern.compile("P5\\s(\\d{1,9}) (\\d{1,9})\\s255\\s");

    private interface Reader<T> {
        T read(InputStream frames) throws IOException;
    }

    private Video() {}

    static boolean hasVideoName(Path file) {
        return NAME.matcher(file.toString()).matches();
    }

    static Variable open(Path file) throws IOException {
        Shape shape = ffmpeg(file, List.of("-f", "image2pipe", "-c:v", "pgm"), Video::measure);
        if (shape.count() == 0) {
            throw new FormatException("the video has no frames");
        }
        Raster raster = new Raster(shape, NumberType.UINT8, ByteOrder.nativeOrder(), 1, 0, 2);
        return new Variable(
                new Description("", shape, NumberType.UINT8),
                target -> ffmpeg(file, List.of("-f", "rawvideo"), frames -> {
                    raster.read(frames, target.allocate());
                    return frames.transferTo(OutputStream.nullOutputStream());
                }));
    }

    /** Each frame is a PGM image with the same header. */
    private static Shape measure(InputStream frames) throws IOException {
        ByteArrayOutputStream header = new ByteArrayOutputStream();
        for (int lines = 0, next = 0; lines < 3 && (next = frames.read()) >= 0; lines += next == '\n' ? 1 : 0) {
            header.write(next);
        }
        Matcher size = SIZE.matcher(header.toString(UTF_8));
        if (!size.matches()) {
            return Shape.of(0);
        }
        long columns = Long.parseLong(size.group(1)), rows = Long.parseLong(size.group(2)), count = 0;
        do {
            frames.skipNBytes(rows * columns);
            Limits.requireMemory("the video", 8.0 * rows * columns * ++count);
        } while (frames.readNBytes(header.size()).length > 0);
        return Shape.claimed(rows, columns, count);
    }

    private static <T> T ffmpeg(Path file, List<String> output, Reader<T> reader) throws IOException {
        List<String> command =
                new ArrayList<>(List.of("ffmpeg", "-nostdin", "-v", "error", "-xerror", "-protocol_whitelist", "file"));
        command.addAll(List.of(
                "-format_whitelist",
                CONTAINERS,
                "-i",
                "file:" + file.toAbsolutePath(),
                "-map",
                "0:v:0",
                "-pix_fmt",
                "gray"));
        command.addAll(output);
        command.add("-");
        Path log = Files.createTempFile("starq", ".log");
        Process process = null;
        try {
            process = start(new ProcessBuilder(command).redirectError(log.toFile()));
            T result = reader.read(new NoSeeking(process.getInputStream()));
            if (process.waitFor() != 0) {
                String said = new String(Files.readAllBytes(log), UTF_8)
                        .strip()
                        .lines()
                        .reduce("", (_, last) -> last);
                throw new FormatException("ffmpeg cannot decode it: " + said);
            }
            return result;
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

    private static Process start(ProcessBuilder ffmpeg) throws FormatException {
        try {
            return ffmpeg.start();
        } catch (IOException e) {
            throw new FormatException("reading video needs ffmpeg, which is not on the PATH; install it", e);
        }
    }

    /** A pipe cannot seek, so this skips by reading. */
    private static final class NoSeeking extends InputStream {
        private final InputStream pipe;

        NoSeeking(InputStream pipe) {
            this.pipe = pipe;
        }

        @Override
        public int read() throws IOException {
            return pipe.read();
        }

        @Override
        public int read(byte[] bytes, int offset, int length) throws IOException {
            return pipe.read(bytes, offset, length);
        }
    }
}
