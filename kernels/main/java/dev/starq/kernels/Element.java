package dev.starq.kernels;

/** How one number lies in memory. A complex number is its real part followed by its imaginary part. */
public enum Element {
    FLOAT64(Double.BYTES, 1),
    FLOAT32(Float.BYTES, 1),
    COMPLEX128(Double.BYTES, 2),
    COMPLEX64(Float.BYTES, 2);

    private final int partBytes;
    private final int parts;

    Element(int partBytes, int parts) {
        this.partBytes = partBytes;
        this.parts = parts;
    }

    public static Element ofDoubles(int parts) {
        return parts == 1 ? FLOAT64 : COMPLEX128;
    }

    public static Element ofFloats(int parts) {
        return parts == 1 ? FLOAT32 : COMPLEX64;
    }

    /** Returns 1 for a real number, 2 for a complex one. */
    public int parts() {
        return parts;
    }

    public int bytes() {
        return parts * partBytes;
    }

    public boolean isSingle() {
        return partBytes == Float.BYTES;
    }

    /** Returns the distance from 1 to the next larger number. */
    public double epsilon() {
        return isSingle() ? Math.ulp(1f) : Math.ulp(1.0);
    }

    /** Returns the type with the same parts in double precision. */
    public Element wide() {
        return ofDoubles(parts);
    }

    /** Returns the type of one part. */
    public Element real() {
        return isSingle() ? FLOAT32 : FLOAT64;
    }
}
