package dev.starq.formats.video;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.starq.formats.file.BadFileException;
import dev.starq.formats.file.FileBytes;
import dev.starq.formats.storage.Probe;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.util.stream.IntStream;

/** Finds the cut files that ffmpeg reads up to their end without a complaint. */
final class CutVideo {
    private static final int TRANSPORT_PACKET = 188, GIF_TRAILER = 0x3b;

    /** A camcorder puts so many bytes before each packet. */
    private static final int TIME_STAMP = 4;

    private CutVideo() {}

    static void refuse(Probe file, long frames) throws IOException {
        try (FileChannel channel = FileChannel.open(file.path())) {
            if (isCut(file.start(), FileBytes.of(channel), frames)) {
                throw new BadFileException(
                        "the video is truncated: it ends within its data, after " + frames + " frames");
            }
        }
    }

    private static boolean isCut(String start, FileBytes file, long frames) throws IOException {
        if (start.startsWith("RIFF")) {
            // A file that was written to a pipe has no length in its header.
            int length = file.read(4, 4, LITTLE_ENDIAN).getInt();
            return length != -1 && 8 + Integer.toUnsignedLong(length) > file.size();
        }
        if (start.startsWith("GIF8")) {
            byte[] end = file.read(Math.max(0, file.size() - 16), Math.min(16, file.size()));
            return IntStream.range(1, end.length).noneMatch(i -> end[i] == GIF_TRAILER && end[i - 1] == 0);
        }
        if (start.startsWith("YUV4MPEG2") && start.startsWith("FRAME\n", start.indexOf('\n') + 1)) {
            long first = start.indexOf('\n') + 1L, each = (file.size() - first) / Math.max(1, frames);
            return first + each * frames != file.size()
                    || !new String(file.read(file.size() - each, 5), ISO_8859_1).equals("FRAME");
        }
        if (start.startsWith("G", TIME_STAMP) && start.startsWith("G", TRANSPORT_PACKET + 2 * TIME_STAMP)) {
            return file.size() % (TRANSPORT_PACKET + TIME_STAMP) != 0;
        }
        return start.startsWith("G") && start.startsWith("G", TRANSPORT_PACKET) && file.size() % TRANSPORT_PACKET != 0;
    }
}
