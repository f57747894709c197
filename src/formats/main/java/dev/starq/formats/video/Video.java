package dev.starq.formats.video;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import dev.starq.formats.array.NumberType;
import dev.starq.formats.array.Raster;
import dev.starq.formats.array.Shape;
import dev.starq.formats.description.Description;
import dev.starq.formats.description.Metadata;
import dev.starq.formats.file.BadFileException;
import dev.starq.formats.storage.Contents;
import dev.starq.formats.storage.Probe;
import dev.starq.formats.storage.Variable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The frames of a video. ffmpeg decodes it twice, to count and to read, so nothing is spilled to disk. */
public final class Video {
    private static final Pattern FRAME =
            Pattern.compile("showinfo.* pts:\\s*(\\S+) .* fmt:(\\w+) .* s:(\\d{1,9})x(\\d{1,9})");

    /** How the containers start. A transport stream has a mark in each of its packets of 188 or 192 bytes. */
    private static final Pattern CONTAINER = Pattern.compile(
            "(?s)....(ftyp|moov)|RIFF....AVI |\\x1aE\\xdf\\xa3|\\x00\\x00\\x01[\\xba\\xb3]|FLV\\x01|OggS|0&\\xb2u|YUV4MPEG2|GIF8[79]a|(G.{187}){4}|(....G.{187}){4}");

    private static final Pattern RESAMPLED = Pattern.compile("(?s).*dup_frames=(\\d{1,18})\\s+drop_frames=(\\d{1,18})");

    /** The names of ffmpeg's formats of over 8 bits end with a byte order, as do those that pack all colours into 16. */
    private static final Pattern DEEP = Pattern.compile("(?!.*(rgb|bgr)(565|555|444)).*[lb]e");

    /** A grey scene, stored with colours, has them differ by up to this many of 256 levels. */
    private static final int GREY_SPREAD = 4;

    private record Count(long frames, boolean coloured) {}

    private Video() {}

    /** Opens a file whose name tells a video. */
    public static Optional<Contents> named(Probe file) throws IOException {
        return file.endsWith("mp4|m4v|mov|avi|mkv|webm|mpe?g|m?ts|m2ts|flv|wmv|ogv|y4m|gif")
                ? open(file)
                : Optional.empty();
    }

    /** Opens a file of any name that starts like a video. */
    public static Optional<Contents> marked(Probe file) throws IOException {
        return CONTAINER.matcher(file.start()).lookingAt() ? open(file) : Optional.empty();
    }

    private static Optional<Contents> open(Probe file) throws IOException {
        Matcher first = FRAME.matcher(Ffmpeg.run(
                        file.path(),
                        List.of("-frames:v", "1", "-vf", "showinfo", "-f", "null"),
                        InputStream::readAllBytes)
                .log());
        if (!first.find()) {
            throw new BadFileException("the video has no frames");
        }
        // Sound may start before the picture, and ffmpeg would fill that time with copies of the first frame.
        String start = "setpts=PTS-(" + (first.group(1).matches("-?\\d+") ? first.group(1) : "0") + ")",
                stored = first.group(2);
        Shape picture = Shape.claimed(Long.parseLong(first.group(4)), Long.parseLong(first.group(3)));
        boolean deep = DEEP.matcher(stored).matches(),
                mayLoseColours = !file.colour() && !stored.matches("gray.*|ya.*|mono.*");
        Ffmpeg.Run<Count> counted = Ffmpeg.run(
                file.path(),
                raw(start + ",showinfo=checksum=0", mayLoseColours ? "rgb24" : "gray"),
                frames -> count(frames, picture, mayLoseColours));
        CutVideo.refuse(file, counted.result().frames);

        List<String> warnings = new ArrayList<>();
        if (counted.result().coloured) {
            warnings.add("the video's colours are dropped; --colour keeps them");
        }
        long rescaled = FRAME.matcher(counted.log())
                .results()
                .filter(frame -> !frame.group(3).equals(first.group(3))
                        || !frame.group(4).equals(first.group(4)))
                .count();
        if (rescaled > 0) {
            warnings.add("the video changes its size: " + rescaled + " of its " + counted.result().frames
                    + " frames are rescaled to the " + first.group(3) + "x" + first.group(4) + " of the first");
        }
        Matcher resampled = RESAMPLED.matcher(counted.log());
        if (resampled.lookingAt() && !(resampled.group(1) + resampled.group(2)).equals("00")) {
            warnings.add("the frames are resampled to a constant rate: " + resampled.group(1) + " repeated and "
                    + resampled.group(2) + " dropped");
        }
        Shape shape = Shape.claimed(picture.size(0), picture.size(1), counted.result().frames)
                .with(3, file.colour() ? 3 : 1);
        Raster raster = new Raster(
                shape,
                deep ? NumberType.UINT16 : NumberType.UINT8,
                LITTLE_ENDIAN,
                file.colour() ? new int[] {3, 1, 0, 2} : new int[] {1, 0, 2});
        // Grey levels of 9 to 14 bits stay as they are stored.
        String wanted = file.colour()
                ? deep ? "rgb48le" : "rgb24"
                : !deep ? "gray" : stored.matches("gray\\d+[lb]e") ? stored.replace("be", "le") : "gray16le";
        Variable.Loader loader = target -> Ffmpeg.run(file.path(), raw(start, wanted), frames -> {
            raster.read(frames, target.allocate());
            return frames.transferTo(OutputStream.nullOutputStream());
        });
        Description description =
                new Description("", shape, raster.type()).with(Metadata.of(Metadata.Axes.PAGES, Map.of()));
        return Optional.of(Contents.of("video", List.of(file.path()), new Variable(description, loader, warnings)));
    }

    private static List<String> raw(String filters, String pixels) {
        return List.of("-vf", filters, "-pix_fmt", pixels, "-f", "rawvideo");
    }

    private static Count count(InputStream frames, Shape picture, boolean rgb) throws IOException {
        byte[] piece = new byte[3 << 16];
        long bytes = 0;
        boolean coloured = false;
        for (int length; (length = frames.readNBytes(piece, 0, piece.length)) > 0; bytes += length) {
            for (int at = 0; rgb && !coloured && at + 2 < length; at += 3) {
                int green = piece[at + 1] & 0xff;
                coloured = Math.max(Math.abs((piece[at] & 0xff) - green), Math.abs((piece[at + 2] & 0xff) - green))
                        > GREY_SPREAD;
            }
        }
        return new Count(bytes / (rgb ? 3 : 1) / Math.max(1, picture.count()), coloured);
    }
}
