package dev.starq.bench;

import static dev.starq.bench.ProductSides.OURS;

import dev.starq.ElementType;
import dev.starq.Mode;
import dev.starq.Tensor;
import dev.starq.Transform;
import dev.starq.Truncation;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * One random case of the survey. Sizes are log-uniform, and the number of slices then brings the work to between about
 * half a millisecond and ten. Nothing is allocated until its sides are asked for.
 */
final class Draw {

    /** @param sides ours, then a peer for each name */
    record Case(String operation, String work, List<String> peers, double tolerance, Supplier<List<Side>> sides) {}

    /** Moving one number costs about as much as this many multiply-adds. */
    private static final int PASS = 12;

    /** These are the assumed costs of one call on a slice, and of a slice's decomposition over the cube of its size. */
    private static final int CALL = 300, DECOMPOSITION = 20;

    private final SplittableRandom random;
    private final double budget;
    private final long seed;
    private ElementType type;
    private Placement placement;
    private Family family = Family.GAUSSIAN;

    private Draw(SplittableRandom random) {
        this.random = random;
        budget = size(10, 200) * 1e6;
        seed = random.nextInt();
        type = pick(
                ElementType.FLOAT64,
                ElementType.FLOAT64,
                ElementType.FLOAT64,
                ElementType.FLOAT32,
                ElementType.COMPLEX128,
                ElementType.COMPLEX64);
        placement = random.nextBoolean() ? Placement.COLUMN_MAJOR : pick(Placement.values());
    }

    static List<Case> cases(long seed, int count) {
        SplittableRandom random = new SplittableRandom(seed);
        return Stream.generate(() -> new Draw(random.split()).draw())
                .limit(count)
                .toList();
    }

    private Case draw() {
        return switch (random.nextInt(12)) {
            case 0, 1 -> facewise();
            case 2 -> modeProduct();
            case 3 -> tProduct();
            case 4 -> dct();
            case 5 -> svd(false);
            case 6 -> svd(true);
            case 7 -> qr();
            case 8 -> solve();
            case 9 -> leastSquares();
            case 10 -> job();
            default -> pass();
        };
    }

    private Case facewise() {
        int m = size(1, 400), k = random.nextBoolean() ? m : size(1, 400), n = random.nextBoolean() ? m : size(1, 400);
        int count = count((double) m * k * n + PASS * (m * k + k * n + m * n));
        return of("facewise", shape(m, k, count) + " by " + shape(k, n, count), "gemm or gemv", () -> {
            Tensor a = data(m, k, count, 0), b = data(k, n, count, 1);
            return race(
                    a,
                    b,
                    (x, y) -> ShapeSides.facewise(x, y, Data.zeros(type, m, n, count)),
                    ShapeSides.blas(a, b, Data.zeros(type, m, n, count)));
        });
    }

    private Case modeProduct() {
        Mode mode = pick(Mode.ONE, Mode.TWO, Mode.THREE, Mode.THREE);
        int n = size(2, 500), p = size(1, n), first = size(2, 300), second = count((double) first * n * (p + PASS));
        int n1 = mode == Mode.ONE ? n : first, n2 = mode == Mode.TWO ? n : mode == Mode.ONE ? first : second;
        int n3 = mode == Mode.THREE ? n : second;
        return of("mode product", shape(n1, n2, n3) + ", mode " + mode + ", p " + p, "gemm", () -> {
            Tensor a = data(n1, n2, n3, 0), m = data(p, n, 1, 1), placed = placement.place(a);
            return List.of(ModeSides.ours(placed, mode, m), ModeSides.gemm(asItLies(placed, a), mode, m));
        });
    }

    private Case tProduct() {
        int m = size(1, 100), k = random.nextBoolean() ? m : size(1, 100), n = random.nextBoolean() ? m : size(1, 100);
        int n3 = tubeLength(count(2.0 * m * k * n + 6 * PASS * (m * k + k * n + m * n)));
        return of("t-product", shape(m, k, n3) + " by " + shape(k, n, n3), "FFTW and gemm", () -> {
            Tensor a = data(m, k, n3, 0), b = data(k, n, n3, 1), x = placement.place(a), y = placement.place(b);
            return List.of(FourierSides.tProduct(x, y), FourierSides.tProductFftw(asItLies(x, a), asItLies(y, b)));
        });
    }

    private Case dct() {
        type = type.real();
        int n3 = tubeLength(size(4, 5000)), n1 = size(1, 100), n2 = count(6.0 * PASS * n1 * n3);
        boolean dense = n3 <= 500;
        return of("DCT", shape(n1, n2, n3), dense ? "FFTW, gemm" : "FFTW", () -> {
            Tensor a = data(n1, n2, n3, 0), placed = placement.place(a), theirs = asItLies(placed, a);
            List<Side> sides = new ArrayList<>(List.of(FourierSides.dct(placed), FourierSides.dctFftw(theirs)));
            if (dense) {
                Tensor q = Transform.dct(n3, n3).matrix(Data::allocate);
                sides.add(ModeSides.gemm(
                        theirs, Mode.THREE, Data.zeros(type, n3, n3, 1).copyFrom(q.transposeSlices())));
            }
            return sides;
        });
    }

    /** Only on noise in float64 does the recipe by a Gram matrix give every wanted value as well as gesdd. */
    private Case svd(boolean truncated) {
        family = random.nextInt(4) == 0 ? Family.GAUSSIAN : pick(Family.values());
        int m = size(truncated ? 8 : 2, 400),
                n = random.nextBoolean() ? m : size(truncated ? 8 : 2, 400),
                least = Math.min(m, n);
        int k = truncated ? size(1, least / 2) : least, count = count(decomposition(m, n));
        boolean gram = truncated && family == Family.GAUSSIAN && type == ElementType.FLOAT64 && m <= n;
        String work = shape(m, n, count) + (truncated ? ", top " + k : "") + ", " + family.label();
        return of(truncated ? "truncated SVD" : "SVD", work, gram ? "gesdd, dsyrk and dsyevr" : "gesdd", () -> {
            Tensor a = data(m, n, count, 0);
            Side gesdd = SvdSides.gesdd(a, k);
            return gram
                    ? race(
                            a,
                            x -> SvdSides.ours(x, k),
                            gesdd,
                            ExpertSides.slices(a, k, Eigensolver.DSYEVR, new Crew(1)))
                    : race(a, x -> SvdSides.ours(x, k), gesdd);
        });
    }

    private Case qr() {
        family = random.nextBoolean() ? Family.GAUSSIAN : pick(Family.values());
        int n = size(2, 300), m = random.nextBoolean() ? n : size(n, 1000), count = count(decomposition(m, n) / 4);
        return of("QR", shape(m, n, count) + ", " + family.label(), "geqrf and orgqr", () -> {
            Tensor a = data(m, n, count, 0);
            return race(a, SolverSides::qr, SolverSides.geqrf(a));
        });
    }

    private Case solve() {
        boolean inverse = random.nextBoolean();
        int n = size(2, 400), cols = inverse ? n : size(1, n), count = count(decomposition(n, n) / 8);
        String work = shape(n, n, count) + (inverse ? "" : ", " + cols + " right sides");
        return of(inverse ? "inverse" : "solve", work, inverse ? "getrf and getri, gesv" : "gesv", () -> {
            Tensor a = wellConditioned(n, n, count), b = data(n, cols, inverse ? 1 : count, 1);
            if (!inverse) {
                return race(a, b, SolverSides::solve, SolverSides.gesv(a, b));
            }
            b.setAll((i, j, _) -> i == j ? 1 : 0);
            return race(a, SolverSides::inverse, SolverSides.getri(a), SolverSides.gesv(a, b));
        });
    }

    private Case leastSquares() {
        int n = size(2, 200), m = size(n + 1, 2000), cols = size(1, 20), count = count(decomposition(m, n + cols) / 4);
        return of("least squares", shape(m, n, count) + ", " + cols + " right sides", "gelsy", () -> {
            Tensor a = wellConditioned(m, n, count), b = data(m, cols, count, 1);
            return race(a, b, SolverSides::leastSquares, SolverSides.gelsy(a, b));
        });
    }

    /** The recipes exist in float64, for slices that are not tall. */
    private Case job() {
        type = ElementType.FLOAT64;
        int n1 = size(10, 200),
                n2 = size(n1, 300),
                n3 = size(8, 250),
                p = size(1, Math.min(n3, 50)),
                k = size(1, n1 / 2);
        return of("job", shape(n1, n2, n3) + ", p " + p + ", k " + k, "dsyrk and dsyevr, dsyrk and dstein", () -> {
            Tensor a = Data.scene(n1, n2, n3);
            return race(
                    a,
                    x -> JobSides.ours(x, p, Truncation.rank(k), 1),
                    ExpertSides.job(a, p, k, Eigensolver.DSYEVR, new Crew(1)),
                    ExpertSides.job(a, p, k, Eigensolver.DSTEIN, new Crew(1)));
        });
    }

    /** All operands have one placement, so the peer may run through memory in its order. */
    private Case pass() {
        boolean dot = random.nextBoolean();
        int n1 = size(4, 400), n2 = size(4, 400), n3 = count(3.0 * PASS * n1 * n2);
        return of(dot ? "inner product" : "a x + b y", shape(n1, n2, n3), dot ? "gemv" : "copy and axpby", () -> {
            Tensor a = data(n1, n2, n3, 0), b = OURS.add(a, data(n1, n2, n3, 1));
            Tensor x = placement.place(a), y = placement.place(b), out = placement.place(a);
            double[] sum = new double[1];
            return dot
                    ? List.of(new Side(() -> sum[0] = OURS.innerProduct(x, y), () -> sum), ModeSides.dot(a, b))
                    : List.of(
                            new Side(() -> OURS.combineInto(2, x, 3, y, out), out::toDoubleArray),
                            ModeSides.axpby(a, b));
        });
    }

    private List<Side> race(Tensor a, Function<Tensor, Side> ours, Side... peers) {
        Tensor placed = placement.place(a);
        Runnable packing = placement.packing(placed, a);
        return Stream.concat(Stream.of(ours.apply(placed)), Stream.of(peers).map(peer -> peer.after(packing)))
                .toList();
    }

    private List<Side> race(Tensor a, Tensor b, BiFunction<Tensor, Tensor, Side> ours, Side peer) {
        Tensor placed = placement.place(b);
        return race(a, x -> ours.apply(x, placed), peer.after(placement.packing(placed, b)));
    }

    /** Returns a peer that takes row-major tensors without a copy. */
    private Tensor asItLies(Tensor placed, Tensor packed) {
        return placement == Placement.ROW_MAJOR ? placed : packed;
    }

    private Case of(String operation, String work, String peers, Supplier<List<Side>> sides) {
        return new Case(
                operation,
                work + ", " + type + ", " + placement.label(),
                List.of(peers.split(", ", -1)),
                Data.isSingle(type) ? 1e-3 : 1e-9,
                sides);
    }

    private Tensor data(int m, int n, int count, int operand) {
        return family.make(type, m, n, count, seed + 1000L * operand);
    }

    /** Returns noise with one large entry in each column, off the diagonal: both sides must pivot, and their solutions agree. */
    private Tensor wellConditioned(int m, int n, int count) {
        Tensor a = data(m, n, count, 0), real = type.isComplex() ? a.realPart() : a;
        for (int k = 0; k < count; k++) {
            for (int j = 0; j < n; j++) {
                real.set((j + k + 1) % m, j, k, 6 * Math.sqrt(n));
            }
        }
        return a;
    }

    private static double decomposition(int m, int n) {
        int least = Math.min(m, n);
        return DECOMPOSITION * ((double) m * n * least + CALL * least + PASS * m * n);
    }

    /** Returns how many pieces of work of this cost the budget buys. */
    private int count(double cost) {
        return (int) Math.max(1, budget / (cost + CALL) / (type.isComplex() ? 3 : 1));
    }

    /** Half of the lengths are round, as people choose them, and the others fall as they may. */
    private int tubeLength(int about) {
        int unit = random.nextBoolean() ? 1 : Math.max(1, Integer.highestOneBit(about) / 4);
        return Math.max(2, about / unit * unit);
    }

    private int size(int least, int most) {
        return (int) (least * Math.pow((most + 1.0) / least, random.nextDouble()));
    }

    @SafeVarargs
    private <T> T pick(T... choices) {
        return choices[random.nextInt(choices.length)];
    }

    private static String shape(int n1, int n2, int n3) {
        return n1 + "x" + n2 + "x" + n3;
    }
}
