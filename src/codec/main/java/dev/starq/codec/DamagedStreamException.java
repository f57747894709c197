package dev.starq.codec;

/** Bytes that no encoder wrote. */
public final class DamagedStreamException extends RuntimeException {
    private static final long serialVersionUID = 1;

    private DamagedStreamException(String message) {
        super(message);
    }

    public static void unless(boolean sound, String problem) {
        if (!sound) {
            throw new DamagedStreamException(problem);
        }
    }
}
