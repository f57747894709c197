package dev.starq;

import dev.starq.kernels.Element;

/**
 * The numbers in a tensor, in native byte order. A complex number is its real part followed by its imaginary part.
 *
 * <p>Compare types with {@code ==}. This is not an enum, so that a new type breaks no {@code switch}.
 */
public final class ElementType {

    /** A {@code double}. */
    public static final ElementType FLOAT64 = new ElementType(Element.FLOAT64);

    /** A {@code float}. */
    public static final ElementType FLOAT32 = new ElementType(Element.FLOAT32);

    /** Two {@code double}s. */
    public static final ElementType COMPLEX128 = new ElementType(Element.COMPLEX128);

    /** Two {@code float}s. */
    public static final ElementType COMPLEX64 = new ElementType(Element.COMPLEX64);

    final Element element;

    private ElementType(Element element) {
        this.element = element;
    }

    static ElementType of(Element element) {
        return (element.isSingle() ? FLOAT32 : FLOAT64).complexIf(element.parts() == 2);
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

    /** {@return the name of the constant} */
    @Override
    public String toString() {
        return element.name();
    }

    ElementType complexIf(boolean complex) {
        return complex ? complex() : this;
    }

    /** Returns the type with the same parts in double precision. */
    ElementType wide() {
        return FLOAT64.complexIf(isComplex());
    }

    double epsilon() {
        return element.epsilon();
    }
}
