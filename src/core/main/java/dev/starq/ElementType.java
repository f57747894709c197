package dev.starq;

import dev.starq.kernels.Element;

/** The numbers in a tensor, in native byte order. A complex number is its real part followed by its imaginary part. */
public enum ElementType {
    /** A {@code double}. */
    FLOAT64(Element.FLOAT64),
    /** A {@code float}. */
    FLOAT32(Element.FLOAT32),
    /** Two {@code double}s. */
    COMPLEX128(Element.COMPLEX128),
    /** Two {@code float}s. */
    COMPLEX64(Element.COMPLEX64);

    final Element element;

    ElementType(Element element) {
        this.element = element;
    }

    /** {@return the size of one element} */
    public int bytes() {
        return element.bytes();
    }

    /** {@return whether elements have an imaginary part} */
    public boolean isComplex() {
        return element.parts() == 2;
    }

    /** {@return the real type of the same precision} */
    public ElementType real() {
        return element.isSingle() ? FLOAT32 : FLOAT64;
    }

    /** {@return the complex type of the same precision} */
    public ElementType complex() {
        return element.isSingle() ? COMPLEX64 : COMPLEX128;
    }

    ElementType complexIf(boolean complex) {
        return complex ? complex() : this;
    }

    double epsilon() {
        return element.isSingle() ? Math.ulp(1f) : Math.ulp(1.0);
    }
}
